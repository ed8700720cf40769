<#-- Tables and joins. -->

@Override SqlNode ExtendedTableRef() :
{
    final SqlIdentifier name;
    final SqlNode call;
}
{
    name = PathName() { return name; }
|
    <LATERAL> name = CompoundTableIdentifier()
    call = ImplicitTableFunctionCallArgs(name) { return addLateral(call, true); }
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
    [ <LEFT> ]
    ( <SEMI> { type = JoinType.LEFT_SEMI_JOIN; } | <ANTI> { type = JoinType.LEFT_ANTI_JOIN; } )
    <JOIN> { return type; }
}

/** Adds "ASOF [LEFT] JOIN" whose ON or USING has the comparison of times in it. */
@Override SqlNode JoinTable(SqlNode left) :
{
    final Span s;
    JoinType type = JoinType.ASOF;
    final SqlNode right;
    final SqlNode e;
    final SqlLiteral on;
    SqlNode match = null;
}
{
    LOOKAHEAD([ <LEFT> ] <ASOF>)
    (
        <LEFT> <ASOF> { type = JoinType.LEFT_ASOF; }
    |
        <ASOF> [ <INNER> | <LEFT> [ <OUTER> ] { type = JoinType.LEFT_ASOF; } ]
    )
    <JOIN> { s = span(); }
    right = TableRef1(ExprContext.ACCEPT_QUERY_OR_JOIN)
    (
        [ <MATCH_CONDITION> match = Expression(ExprContext.ACCEPT_SUB_QUERY) ]
        <ON> { on = JoinConditionType.ON.symbol(getPos()); }
        e = Expression(ExprContext.ACCEPT_SUB_QUERY)
    |
        <USING> { on = JoinConditionType.USING.symbol(getPos()); }
        e = ParenthesizedSimpleIdentifierList()
    )
    { return SpecialJoins.asof(s.pos(), left, type, right, on, e, match); }
|
    LOOKAHEAD(4) e = CalciteJoinTable(left) { return SpecialJoins.hidingRight((SqlJoin) e); }
}

@Override SqlMatchRecognize MatchRecognize(SqlNode table) :
{
    final boolean outer = inMatchRecognize;
    final SqlMatchRecognize match;
}
{
    { inMatchRecognize = true; }
    match = CalciteMatchRecognize(table) {
        inMatchRecognize = outer;
        return match;
    }
}
