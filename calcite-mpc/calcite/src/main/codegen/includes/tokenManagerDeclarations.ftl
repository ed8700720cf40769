<#-- Members of the lexer. -->
    Token firstToken;
    private int previousKind;

    /** Is called for each token. After a dot, even a reserved word can only be a name. */
    void CommonTokenAction(Token next) {
        if (firstToken == null) {
            firstToken = next;
        }
        if (previousKind == DOT && Tokens.isKeyword(next)) {
            next.kind = IDENTIFIER;
        }
        previousKind = next.kind;
    }
