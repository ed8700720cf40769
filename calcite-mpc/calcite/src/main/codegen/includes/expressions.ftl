<#-- Operators and literals. -->

/** Parses "::type", and applies it to the operand that the list ends with. */
void InfixCast(List<Object> list, ExprContext exprContext, Span s) :
{
    final SqlNode operand;
    final SqlDataTypeSpec type;
}
{
    <DOUBLE_COLON> { checkNonQueryExpression(exprContext); }
    { operand = Terms.removeLastOperand(list, getPos()); }
    (
        <INTERVAL> { list.add(IntervalText.parse(operand, Span.of(operand).end(this))); }
    |
        type = DataType() {
            list.add(
                SqlLibraryOperators.INFIX_CAST.createCall(Span.of(operand).end(this), operand, type));
        }
    )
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

@Override SqlBinaryOperator BinaryRowOperator() :
{
    final SqlBinaryOperator operator;
}
{
    <DOUBLE_EQ> { return SqlStdOperatorTable.EQUALS; }
|
    <DOUBLE_STAR> { return AnalystOperators.POWER; }
|
    operator = CalciteBinaryRowOperator() { return operator; }
}

/** Lets a list in brackets end with a comma. */
@Override void AddExpression(List<SqlNode> list, ExprContext exprContext) :
{
}
{
    CalciteAddExpression(list, exprContext)
    [ LOOKAHEAD({ Tokens.startLastCommaInBrackets(this) }) <COMMA> ]
}

/** Parses "[1, 2]". */
SqlNode ListLiteral() :
{
    final Span s;
    final List<SqlNode> items = new ArrayList<SqlNode>();
}
{
    <LBRACKET> { s = span(); }
    AddExpression(items, ExprContext.ACCEPT_SUB_QUERY)
    ( <COMMA> AddExpression(items, ExprContext.ACCEPT_SUB_QUERY) )*
    <RBRACKET> { return SqlStdOperatorTable.ARRAY_VALUE_CONSTRUCTOR.createCall(s.end(this), items); }
}

/** Adds "IN [1, 2]". */
@Override SqlNodeList ParenthesizedQueryOrCommaList(ExprContext exprContext) :
{
    final SqlNode e;
}
{
    LOOKAHEAD({ getToken(0).kind == IN && getToken(1).kind == LBRACKET })
    e = ListLiteral() {
        return new SqlNodeList(((SqlCall) e).getOperandList(), e.getParserPosition());
    }
|
    e = CalciteParenthesizedQueryOrCommaList(exprContext) { return (SqlNodeList) e; }
}

/** Adds the "[]" of "INT[]". */
@Override SqlTypeNameSpec CollectionsTypeName(SqlTypeNameSpec element) :
{
    final SqlTypeNameSpec collection;
}
{
    <LBRACKET> <RBRACKET> {
        return new SqlCollectionTypeNameSpec(element, SqlTypeName.ARRAY, getPos());
    }
|
    collection = CalciteCollectionsTypeName(element) { return collection; }
}

/** Adds the intervals whose units are in the text, and those of less than a second. */
@Override SqlNode IntervalLiteralOrExpression() :
{
    final Span s;
    final SqlNode e;
}
{
    LOOKAHEAD({ Tokens.startIntervalWithoutUnit(this) })
    <INTERVAL> { s = span(); }
    e = StringLiteral() { return IntervalText.parse(e, s.end(this)); }
|
    LOOKAHEAD({ Tokens.startIntervalOfOtherUnit(this) })
    <INTERVAL> { s = span(); }
    { final String count = Tokens.unquoted(getToken(1)); }
    ( SimpleStringLiteral() | UnsignedNumericLiteral() )
    Identifier() { return IntervalText.parse(count + " " + token.image, s.end(this)); }
|
    e = CalciteIntervalLiteralOrExpression() { return IntervalText.withEnoughDigits(e); }
}
