<#-- Statements other than queries. -->

/** Parses what follows CREATE [OR REPLACE]. */
SqlCreate SqlCreateAs(Span s, boolean replace) :
{
    final boolean view;
    boolean ifNotExists = false;
    final SqlIdentifier name;
    SqlNodeList columns = null;
    final Token first;
    final SqlNode query;
}
{
    [ <TEMP> | <TEMPORARY> ]
    ( <VIEW> { view = true; } | <TABLE> { view = false; } )
    [ <IF> <NOT> <EXISTS> { ifNotExists = true; } ]
    name = CompoundIdentifier()
    [ columns = ParenthesizedSimpleIdentifierList() ]
    <AS> { first = getToken(1); }
    query = OrderedQueryOrExpr(ExprContext.ACCEPT_QUERY) {
        return new SqlCreateAs(s.end(this), view, replace, ifNotExists, name, columns, query,
            textFrom(first));
    }
}

/** Returns the statement's text from a token to the last one read. */
JAVACODE String textFrom(Token first) {
    return SourceText.between(getOriginalSql(),
        new SqlParserPos(first.beginLine, first.beginColumn, token.endLine, token.endColumn));
}

/** Parses what follows DROP. */
SqlDrop SqlDropRelations(Span s, boolean replace) :
{
    final boolean view;
    boolean ifExists = false;
    SqlIdentifier name;
    final List<SqlIdentifier> names = new ArrayList<SqlIdentifier>();
}
{
    ( <VIEW> { view = true; } | <TABLE> { view = false; } )
    [ <IF> <EXISTS> { ifExists = true; } ]
    name = CompoundIdentifier() { names.add(name); }
    ( <COMMA> name = CompoundIdentifier() { names.add(name); } )*
    // Neither matters, since a view finds its tables only when it is read.
    [ <CASCADE> | <RESTRICT> ]
    { return new SqlDropRelations(s.end(this), view, ifExists, names); }
}

SqlNode SqlCopy() :
{
    final Span s;
    final Token first;
    final SqlNode query;
    final SqlIdentifier table;
    final String text;
    final String path;
    final List<SqlCopy.Option> settings = new ArrayList<SqlCopy.Option>();
}
{
    <COPY> { s = span(); }
    (
        <LPAREN> { first = getToken(1); }
        query = OrderedQueryOrExpr(ExprContext.ACCEPT_QUERY) { text = textFrom(first); }
        <RPAREN>
    |
        { first = getToken(1); }
        table = TableOrPath() {
            query = Selects.allOf(table);
            text = "SELECT * FROM " + textFrom(first);
        }
    )
    <TO> path = SimpleStringLiteral()
    [ [ <WITH> ] <LPAREN> AddCopyOption(settings) ( <COMMA> AddCopyOption(settings) )* <RPAREN> ]
    { return new SqlCopy(s.end(this), query, text, path, settings); }
}

void AddCopyOption(List<SqlCopy.Option> settings) :
{
    final String name;
    final SqlNode text;
    String value = null;
}
{
    ( name = Identifier() | <NULL> { name = token.image; } )
    [
        text = StringLiteral() { value = SqlLiteral.unchain(text).toValue(); }
    |   value = Identifier()
    |   ( <UNSIGNED_INTEGER_LITERAL> | <ON> ) { value = token.image; }
    ]
    { settings.add(new SqlCopy.Option(name.toUpperCase(Locale.ROOT), value)); }
}

/** Adds EXPLAIN ANALYZE, and EXPLAIN without "PLAN FOR". */
@Override SqlNode SqlExplain() :
{
    final SqlNode e;
}
{
    LOOKAHEAD(<EXPLAIN> <PLAN>) e = CalciteSqlExplain() { return e; }
|
    <EXPLAIN> <ANALYZE> e = OrderedQueryOrExpr(ExprContext.ACCEPT_QUERY) {
        return AnalystOperators.EXPLAIN_ANALYZE.createCall(e.getParserPosition(), e);
    }
|
    <EXPLAIN> e = SqlQueryOrDml() {
        return new SqlExplain(getPos(), e,
            SqlExplainLevel.EXPPLAN_ATTRIBUTES.symbol(SqlParserPos.ZERO),
            SqlExplain.Depth.PHYSICAL.symbol(SqlParserPos.ZERO),
            SqlExplainFormat.TEXT.symbol(SqlParserPos.ZERO), nDynamicParams);
    }
}

/** Parses DuckDB's other words for DESCRIBE, which are names anywhere else. */
SqlNode SqlShowColumns() :
{
    final SqlNode e;
}
{
    LOOKAHEAD({ getToken(2).kind != TABLES })
    ( <DESC> | <SHOW> ) e = Described() { return e; }
}

SqlNode Described() :
{
    final SqlNode e;
}
{
    LOOKAHEAD(TableOrPath())
    e = TableOrPath() { return Selects.describing(Selects.allOf(e)); }
|
    e = OrderedQueryOrExpr(ExprContext.ACCEPT_QUERY) { return Selects.describing(e); }
}
