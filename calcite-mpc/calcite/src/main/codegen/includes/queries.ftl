<#-- Queries and their clauses. -->

@Override SqlNode LeafQuery(ExprContext exprContext) :
{
    final SqlNode e;
}
{
    <FROM> { checkQueryExpression(exprContext); }
    e = FromFirst() { return e; }
|
    <SHOW> <TABLES> { return Selects.allOf(AnalystOperators.SHOW_TABLES.createCall(getPos())); }
|
    LOOKAHEAD({ Tokens.startDescriptionOfColumns(this) })
    <DESCRIBE> e = Described() { return e; }
|
    e = CalciteLeafQuery(exprContext) { return e; }
}

/** Parses the rest of a query that begins with FROM. */
SqlSelect FromFirst() :
{
    final SqlNode from;
    final SqlSelect select;
}
{
    from = FromClause()
    (
        select = SqlSelect() {
            if (select.getFrom() != null) {
                throw SyntaxErrors.at(select.getFrom().getParserPosition(),
                    "The query has a FROM already");
            }
            select.setFrom(from);
        }
    |
        { select = Selects.allOf(from); }
        ClausesAfterFrom(select)
    )
    { return select; }
}

/** Adds DISTINCT ON, and the clauses of a SELECT that has no FROM after it. */
@Override SqlSelect SqlSelect() :
{
    final SqlSelect select;
}
{
    select = CalciteSqlSelect()
    {
        if (select.getFrom() == null) {
            ClausesAfterFrom(select);
        }
        DistinctOn.moveKeysToOrder(select);
        return select;
    }
}

void ClausesAfterFrom(SqlSelect select) :
{
    SqlNode e;
    SqlNodeList list;
}
{
    [ e = Where() { select.setWhere(e); } ]
    [ list = GroupBy() { select.setGroupBy(list); } ]
    [ e = Having() { select.setHaving(e); } ]
    [ list = Window() { select.getWindowList().addAll(list); } ]
    [ e = Qualify() { select.setQualify(e); } ]
}

/** Puts the keys of DISTINCT ON before the first item, and allows a comma after the last. */
@Override void AddSelectItem(List<SqlNode> list) :
{
    final SqlNodeList keys;
}
{
    [
        LOOKAHEAD({ getToken(0).kind == DISTINCT && getToken(1).kind == ON })
        <ON> <LPAREN> keys = ExpressionCommaList(span(), ExprContext.ACCEPT_SUB_QUERY) <RPAREN>
        { list.add(keys); }
    ]
    CalciteAddSelectItem(list)
    [ LOOKAHEAD({ Tokens.startLastComma(this) }) <COMMA> ]
}

@Override SqlNode SelectExpression() :
{
    final SqlNode e;
}
{
    e = CalciteSelectExpression() {
        Tokens.takeAliasForName(this);
        return e;
    }
}

/** Adds "* EXCLUDE column" without brackets. */
@Override SqlNodeList StarExcludeList() :
{
    final SqlIdentifier column;
    final SqlNodeList columns;
}
{
    LOOKAHEAD(2, { getToken(0).kind == STAR })
    <EXCLUDE> column = CompoundIdentifier() {
        return new SqlNodeList(Collections.singletonList(column), getPos());
    }
|
    columns = CalciteStarExcludeList() { return columns; }
}

/** Adds GROUP BY ALL, where no keys follow, and a comma after the last key. */
@Override SqlNodeList GroupBy() :
{
    final SqlNodeList keys;
}
{
    LOOKAHEAD(<GROUP> <BY> <ALL>, { Tokens.endsClause(getToken(4)) })
    <GROUP> <BY> <ALL> {
        return new SqlNodeList(
            Collections.singletonList(AnalystOperators.ALL_KEYS.createCall(getPos())), getPos());
    }
|
    keys = CalciteGroupBy()
    [ LOOKAHEAD({ Tokens.startLastComma(this) }) <COMMA> ]
    { return keys; }
}

@Override SqlNode OrderByLimitOpt(SqlNode query) :
{
    final SqlNode e;
}
{
    e = CalciteOrderByLimitOpt(query) { return e == query ? e : DistinctOn.merge((SqlOrderBy) e); }
}

/** Adds UNION BY NAME. */
@Override SqlBinaryOperator BinaryQueryOperator() :
{
    final SqlBinaryOperator op;
}
{
    op = CalciteBinaryQueryOperator()
    [
        LOOKAHEAD({ op.getKind() == SqlKind.UNION && getToken(1).kind == BY })
        <BY> <NAME> {
            return ((SqlSetOperator) op).isAll()
                ? AnalystOperators.UNION_ALL_BY_NAME
                : AnalystOperators.UNION_BY_NAME;
        }
    ]
    { return op; }
}

/** Adds FETCH FIRST ROW ONLY, which has no count. */
@Override void FetchClause(SqlNode[] offsetFetch) :
{
}
{
    LOOKAHEAD(3)
    <FETCH> ( <FIRST> | <NEXT> ) ( <ROW> | <ROWS> ) <ONLY> {
        offsetFetch[1] = SqlLiteral.createExactNumeric("1", getPos());
    }
|
    CalciteFetchClause(offsetFetch)
}

/** Allows a comma after the last row of VALUES. */
@Override void AddRowConstructor(List<SqlNode> rows) :
{
}
{
    CalciteAddRowConstructor(rows)
    [ LOOKAHEAD({ Tokens.startLastComma(this) }) <COMMA> ]
}
