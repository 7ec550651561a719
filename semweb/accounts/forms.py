from django import forms

from semweb.accounts.models import Role

ROLES_HELP = (
    "Every role runs, investigates and drafts proposals. A regulator also decides on them; "
    "an admin also manages data and users."
)


class NewUserForm(forms.Form):
    username = forms.CharField(max_length=150, help_text="Letters, digits and @ . + - _")
    role = forms.ChoiceField(choices=Role.choices, help_text=ROLES_HELP)


class RightsForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices, help_text=ROLES_HELP)
    is_active = forms.BooleanField(
        label="Active",
        required=False,
        help_text="Deactivating ends their sessions, links and tokens for good. Their work stays.",
    )


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=100)
