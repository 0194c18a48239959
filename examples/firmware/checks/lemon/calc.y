// The calculator of src/bin/calculator.rs for Lemon, at its smallest: the parser is on the call
// stack, recovery and tracing are compiled out, and the scanner is written by hand.

%include {
#include <stdbool.h>
#include <stddef.h>

#define NDEBUG
#define YYNOERRORRECOVERY
#define Parse_ENGINEALWAYSONSTACK

struct outcome { int value; size_t start, end; };
}

%token_type {unsigned}
%extra_context {struct outcome *outcome}
// Lemon's start state takes a place too.
%stack_size 25
%syntax_error { outcome->end = 0; }
%stack_overflow { outcome->end = 0; }

%left PLUS MINUS.
%left TIMES DIVIDE.
%right NEG.

line ::= expr(A).                    { outcome->value = A; }
expr(A) ::= expr(A) PLUS expr(B).    { A += B; }
expr(A) ::= expr(A) MINUS expr(B).   { A -= B; }
expr(A) ::= expr(A) TIMES expr(B).   { A *= B; }
expr(A) ::= expr(A) DIVIDE expr(B).  { A = B == 0 ? 0 : B == -1u ? -A : (int)A / (int)B; }
expr(A) ::= MINUS expr(B). [NEG]     { A = -B; }
expr(A) ::= OPEN expr(B) CLOSE.      { A = B; }
expr(A) ::= NUM(A).

%code {
bool evaluate(const unsigned char *text, size_t length, struct outcome *outcome) {
    yyParser parser;
    ParseInit(&parser, outcome);
    for (size_t at = 0;;) {
        while (at < length && text[at] == ' ') at++;
        outcome->start = at;
        unsigned value = 0;
        int token = 0;
        if (at < length) {
            switch (text[at++]) {
            case '+': token = PLUS; break;
            case '-': token = MINUS; break;
            case '*': token = TIMES; break;
            case '/': token = DIVIDE; break;
            case '(': token = OPEN; break;
            case ')': token = CLOSE; break;
            default:
                value = text[at - 1] - '0';
                if (value > 9) {
                    outcome->end = at;
                    return false;
                }
                while (at < length && text[at] - '0' + 0u <= 9) value = value * 10 + text[at++] - '0';
                token = NUM;
            }
        }
        // An error clears this.
        outcome->end = 1;
        Parse(&parser, token, value);
        bool is_fine = outcome->end;
        outcome->end = at;
        if (!is_fine || token == 0) return is_fine;
    }
}
}
