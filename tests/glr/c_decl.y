/* The grammar of examples/c_decl.rs. The test fills in the two words in capitals after `statement`.
   It reads a program from each line, with one character a token, and prints its statements. */
%glr-parser
%expect-rr 1
%define api.value.type {char *}

%code top {
  #define _GNU_SOURCE
  #include <ctype.h>
  #include <stdio.h>
  #include <string.h>
}

%code {
  static int yylex(void);
  static void yyerror(const char *message) { (void) message; }
  static int line_is_over;

  #define FORMAT(...) ({ char *text; asprintf(&text, __VA_ARGS__) < 0 ? NULL : text; })

  /* bison does not say in which order the readings come. */
  char *either(char *a, char *b) {
    return strncmp(a, "declare", 7) ? FORMAT("either(%s, %s)", a, b) : FORMAT("either(%s, %s)", b, a);
  }
}

%token TYPE NAME
%right '='
%left '+'

%%

line: program { printf("%s", $1); };

program: %empty { $$ = ""; } | program statement { $$ = FORMAT("%s%s;", $1, $2); };

statement
  : expression ';' AS_EXPRESSION
  | declaration AS_DECLARATION
  | error ';' { $$ = "error"; }
  ;

expression
  : NAME
  | TYPE '(' expression ')'   { $$ = FORMAT("cast(%s, %s)", $1, $3); }
  | expression '+' expression { $$ = FORMAT("add(%s, %s)", $1, $3); }
  | expression '=' expression { $$ = FORMAT("assign(%s, %s)", $1, $3); }
  ;

declaration
  : TYPE declarator ';'                { $$ = FORMAT("declare(%s, %s)", $1, $2); }
  | TYPE declarator '=' expression ';' { $$ = FORMAT("declare(%s, %s, %s)", $1, $2, $4); }
  ;

declarator: NAME | '(' declarator ')' { $$ = $2; };

%%

static int yylex(void) {
  int next = line_is_over ? '\n' : getchar();
  while (next == ' ') next = getchar();
  line_is_over = next == '\n' || next == EOF;
  yylval = FORMAT("%c", next);
  return line_is_over ? 0 : isupper(next) ? TYPE : islower(next) ? NAME : next;
}

int main(void) {
  for (int next; (next = getchar()) != EOF; line_is_over = 0) {
    ungetc(next, stdin);
    puts(yyparse() ? "failed" : "");
    while (yylex()) {}
  }
}
