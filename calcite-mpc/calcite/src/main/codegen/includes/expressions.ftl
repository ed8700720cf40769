<#-- Operators, literals and calls. -->

/** Parses "::type", and applies it to the operand that the list ends with. */
void InfixCast(List<Object> list, ExprContext exprContext, Span s) :
{
    final SqlDataTypeSpec type;
}
{
    <DOUBLE_COLON> { checkNonQueryExpression(exprContext); }
    type = DataType() {
        final SqlNode operand = Terms.removeLastOperand(list, getPos());
        list.add(SqlLibraryOperators.INFIX_CAST.createCall(Span.of(operand).end(this), operand, type));
    }
}

void NullSafeEquals(List<Object> list, ExprContext exprContext, Span s) :
{
}
{
    <NULL_SAFE_EQ> {
        checkNonQueryExpression(exprContext);
        list.add(new SqlParserUtil.ToTreeListItem(SqlLibraryOperators.NULL_SAFE_EQUAL, getPos()));
    }
    AddExpression2b(list, ExprContext.ACCEPT_SUB_QUERY)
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

/** Parses a call of SQL Server or Redshift whose first argument is a unit of time. */
SqlNode UnitFirstCall() :
{
    final Span s;
    final SqlOperator function;
    final List<SqlNode> args = new ArrayList<SqlNode>();
}
{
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
