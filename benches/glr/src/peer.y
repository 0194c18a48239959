/* The grammar `statements` of main.rs, for bison's GLR. Each byte is a token.
   build.rs fills in the words in capitals. */
%glr-parser
%expect-rr 1
%name-prefix "NAME_"
%define api.pure
%define api.value.type {unsigned long long}
%param {const unsigned char **next}
%parse-param {unsigned long long *result}

%code {
  static inline YYSTYPE add(YYSTYPE a, YYSTYPE b) { return a + b; }

  static inline int yylex(YYSTYPE *value, const unsigned char **next) {
    (void) value;
    return *(*next)++;
  }

  static void yyerror(const unsigned char **next, unsigned long long *result, const char *message) {
    (void) next, (void) result, (void) message;
  }
}

%right '='
%left '+'

%%

start: program { *result = $1; };

program: %empty { $$ = 0; } | program statement { $$ = $1 * 31 + $2; };

statement: expression ';' FIRST | declaration SECOND;

expression
  : 'x'                       { $$ = 1; }
  | 'T' '(' expression ')'    { $$ = $3 + 2; }
  | expression '+' expression { $$ = $1 * 3 + $3; }
  | expression '=' expression { $$ = $1 * 5 + $3; }
  ;

declaration
  : 'T' declarator ';'                { $$ = $2 + 7; }
  | 'T' declarator '=' expression ';' { $$ = $2 * 11 + $4; }
  ;

declarator: 'x' { $$ = 13; } | '(' declarator ')' { $$ = $2 + 17; };

%%

unsigned long long NAME_peer(const unsigned char *text) {
  unsigned long long result = 0;
  return yyparse(&text, &result) ? 0 : result;
}
