<#-- Members of the lexer. -->
    Token firstToken;
    private int previousKind;

    /** Returns whether a token is a keyword that is not reserved. */
    static boolean mayBeName(Token word) {
        switch (word.kind) {
<#list reserved as keyword>
        case ${keyword}:
</#list>
            return false;
        default:
            return Tokens.isKeyword(word);
        }
    }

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
