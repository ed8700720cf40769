<#-- Calls of functions. -->

/** Adds the forms that Calcite's built-in syntax for these names would refuse. */
@Override SqlNode BuiltinFunctionCall() :
{
    final Span s;
    final List<SqlNode> args = new ArrayList<SqlNode>();
    final SqlNode e;
}
{
    LOOKAHEAD({ getToken(1).kind == TRIM && Tokens.bracketsHold(this, COMMA) })
    <TRIM> { s = span(); }
    <LPAREN> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <COMMA> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <RPAREN> { return callOf("btrim", s, args); }
|
    LOOKAHEAD(3)
    <EXTRACT> { s = span(); }
    <LPAREN> e = StringLiteral() { args.add(e); }
    <FROM> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <RPAREN> { return callOf("date_part", s, args); }
|
    e = CalciteBuiltinFunctionCall() { return IntervalText.inCast(e); }
}

JAVACODE SqlCall callOf(String name, Span s, List<SqlNode> args) {
    return createCall(new SqlIdentifier(name, s.pos()), s.end(this),
        SqlFunctionCategory.USER_DEFINED_FUNCTION, null, args);
}

/** Adds ORDER BY and IGNORE NULLS within the brackets of any function. */
@Override SqlCall NamedCall() :
{
    final Span s;
    final SqlIdentifier name;
    SqlLiteral quantifier = null;
    final List<SqlNode> args = new ArrayList<SqlNode>();
    SqlNodeList order = null;
    Pair<SqlParserPos, SqlOperator> nulls = null;
    SqlCall call;
}
{
    LOOKAHEAD({ Tokens.bracketsHold(this, ORDER) || Tokens.bracketsEndWithNullTreatment(this) })
    name = FunctionName() { s = span(); }
    <LPAREN> [ quantifier = AllOrDistinct() ]
    AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    ( <COMMA> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY) )*
    [ order = OrderBy(true) ]
    [ nulls = NullTreatment() ]
    <RPAREN> {
        call = createCall(name, s.end(this), SqlFunctionCategory.USER_DEFINED_FUNCTION, quantifier,
            args);
        if (nulls != null) {
            call = nulls.right.createCall(nulls.left, call);
        }
        return order == null
            ? call
            : SqlStdOperatorTable.WITHIN_GROUP.createCall(s.end(this), call, order);
    }
|
    call = CalciteNamedCall() { return call; }
}

@Override SqlIdentifier ReservedFunctionName() :
{
    final SqlIdentifier name;
}
{
    <UNNEST> { return new SqlIdentifier(unquotedIdentifier(), getPos()); }
|
    name = CalciteReservedFunctionName() { return name; }
}

/** Elsewhere FIRST, LAST, FINAL and the like are ordinary names. */
@Override SqlCall MatchRecognizeFunctionCall() :
{
    final SqlCall call;
}
{
    LOOKAHEAD({ inMatchRecognize })
    call = CalciteMatchRecognizeFunctionCall() { return call; }
}

@Override SqlCall DateDiffFunctionCall() :
{
    final Span s;
    final List<SqlNode> args = new ArrayList<SqlNode>();
}
{
    <DATE_DIFF> { s = span(); }
    <LPAREN> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <COMMA> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <COMMA> AddUnitOrExpression(args)
    <RPAREN> { return SqlLibraryOperators.DATE_DIFF.createCall(s.end(this), args); }
}

@Override SqlCall DateTruncFunctionCall() :
{
    final Span s;
    final List<SqlNode> args = new ArrayList<SqlNode>();
    final SqlNode unit;
}
{
    <DATE_TRUNC> { s = span(); }
    <LPAREN> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <COMMA>
    (
        LOOKAHEAD(TimeUnit() <RPAREN>) unit = TimeUnit() { args.add(unit); }
    |
        AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    )
    <RPAREN> { return SqlLibraryOperators.DATE_TRUNC.createCall(s.end(this), args); }
}

SqlNode DatePartCall() :
{
    final Span s;
    final List<SqlNode> args = new ArrayList<SqlNode>();
}
{
    <DATE_PART> { s = span(); }
    <LPAREN> AddUnitOrExpression(args)
    <COMMA> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
    <RPAREN> { return SqlLibraryOperators.DATE_PART.createCall(s.end(this), args); }
}

/** Parses SQL Server's "DATEDIFF(DAY, a, b)". With a unit in quotes, it is an ordinary call. */
SqlNode UnitFirstCall() :
{
    final Span s;
    final SqlOperator function;
    final List<SqlNode> args = new ArrayList<SqlNode>();
}
{
    LOOKAHEAD({ getToken(2).kind == LPAREN && !Tokens.isText(getToken(3)) })
    (
        <DATEADD> { function = SqlLibraryOperators.DATEADD; }
    |   <DATEDIFF> { function = SqlLibraryOperators.DATEDIFF; }
    |   <DATEPART> { function = SqlLibraryOperators.DATEPART; }
    )
    { s = span(); }
    <LPAREN> AddUnitOrExpression(args)
    ( <COMMA> AddExpression(args, ExprContext.ACCEPT_SUB_QUERY) )*
    <RPAREN> { return function.createCall(s.end(this), args); }
}

/** A bare word is taken for a unit. The validator knows whether the function wants a column. */
void AddUnitOrExpression(List<SqlNode> args) :
{
    final SqlNode unit;
}
{
    LOOKAHEAD(TimeUnitOrName() ( <COMMA> | <RPAREN> ))
    unit = TimeUnitOrName() { args.add(unit); }
|
    AddExpression(args, ExprContext.ACCEPT_SUB_QUERY)
}
