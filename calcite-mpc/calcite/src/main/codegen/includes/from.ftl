<#-- Tables and joins. -->

@Override SqlNode ExtendedTableRef() :
{
    final SqlIdentifier name;
}
{
    name = PathName() { return name; }
}

/** Parses a path. The schema "data" knows it as a table whose name has the quotes in it. */
SqlIdentifier PathName() :
{
    final String path;
}
{
    path = SimpleStringLiteral() {
        return new SqlIdentifier(Arrays.asList("data", "'" + path + "'"), null, getPos(),
            Arrays.asList(getPos(), getPos()));
    }
}

SqlIdentifier TableOrPath() :
{
    final SqlIdentifier name;
}
{
    ( name = CompoundTableIdentifier() | name = PathName() ) { return name; }
}

JoinType SemiOrAntiJoin() :
{
    final JoinType type;
}
{
    <LEFT>
    ( <SEMI> { type = JoinType.LEFT_SEMI_JOIN; } | <ANTI> { type = JoinType.LEFT_ANTI_JOIN; } )
    <JOIN> { return type; }
}
