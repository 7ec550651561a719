"""Users, tokens and the log."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.filters import LogFilter
from semweb.accounts.models import LogEntry, Role, Token, User
from semweb.accounts.roles import current_user, require_role, role_required
from semweb.accounts.tokens import issue_token, revoke_token
from semweb.accounts.users import add_user, change_rights, sign_in_link
from semweb.ui.preconditions import Preconditions


class UserSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "username", "role", "is_active", "created_at", "last_login"]
        read_only_fields = ["is_active", "last_login"]


class RightsSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["role", "is_active"]


class LinkSerializer(serializers.Serializer[Any]):
    link = serializers.URLField()


class TokenSerializer(serializers.ModelSerializer[Token]):
    user = serializers.SlugRelatedField("username", queryset=User.objects.all())

    class Meta:
        model = Token
        fields = ["id", "user", "name", "created_at", "last_used_at", "revoked_at"]
        read_only_fields = ["last_used_at", "revoked_at"]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class LogEntrySerializer(serializers.ModelSerializer[LogEntry]):
    user = serializers.CharField(source="user.username", allow_null=True, read_only=True)

    class Meta:
        model = LogEntry
        fields = ["id", "at", "user", "action", "summary", "url", "details"]


class UserViewSet(Preconditions, viewsets.ReadOnlyModelViewSet[User]):
    """Users, for admins. A user is never deleted, only deactivated."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_fields = ["role", "is_active", "username"]

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if self.action != "me":
            require_role(current_user(request), Role.ADMIN)

    def create(self, request: Request) -> Response:
        """Add a user, as an admin. They get in through a one-time link."""
        given = UserSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        role = given.validated_data.get("role", Role.ANALYST)
        user = add_user(given.validated_data["username"], role, by=current_user(request))
        return Response(UserSerializer(user).data, status=201)

    @extend_schema(request=RightsSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a user's role, or deactivate them, as an admin."""
        user = self.get_object()
        given = RightsSerializer(user, data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        rights = {"role": user.role, "is_active": user.is_active} | given.validated_data
        change_rights(user, **rights, by=current_user(request))
        return Response(self.get_serializer(user).data)

    @extend_schema(request=None, responses=LinkSerializer)
    @action(detail=True, methods=["post"])
    def link(self, request: Request, pk: str) -> Response:
        """Make a one-time sign-in link."""
        site = request.build_absolute_uri("/")
        return Response({"link": sign_in_link(self.get_object(), site, by=current_user(request))})

    @action(detail=False)
    def me(self, request: Request) -> Response:
        """Who you are, whatever your role."""
        return Response(UserSerializer(current_user(request)).data)


class TokenViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Token]):
    """Your API tokens; for an admin, everyone's."""

    queryset = Token.objects.select_related("user")
    serializer_class = TokenSerializer
    filterset_fields = ["user__username"]

    def filter_queryset(self, queryset: QuerySet[Token, Any]) -> QuerySet[Token, Any]:
        user = current_user(self.request)
        hidden = self.action == "list" and not user.is_admin
        return super().filter_queryset(queryset.filter(user=user) if hidden else queryset)

    @extend_schema(responses={201: IssuedTokenSerializer})
    @role_required(Role.ADMIN)
    def create(self, request: Request) -> Response:
        """Issue a token, as an admin."""
        given = TokenSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        token, secret = issue_token(**given.validated_data, by=current_user(request))
        return Response({**TokenSerializer(token).data, "secret": secret}, status=201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Revoke a token, as its user or an admin."""
        token = self.get_object()
        revoke_token(token, by=current_user(request))
        return Response(TokenSerializer(token).data)


class LogViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[LogEntry]):
    """Every upload, run, decision and change of rights, newest first. For admins."""

    queryset = LogEntry.objects.select_related("user")
    serializer_class = LogEntrySerializer
    filterset_class = LogFilter

    list = role_required(Role.ADMIN)(mixins.ListModelMixin.list)


router = SimpleRouter()
router.register("users", UserViewSet)
router.register("tokens", TokenViewSet)
router.register("log", LogViewSet)
urlpatterns = router.urls
