"""What is shown about one published price, and the ledger of uplift."""
