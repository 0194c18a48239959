/* For each line of input, prints the place of each error, and then the tree. */
%define api.value.type {char *}
%{
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char line[256], *tree;
static int next, place, steps;
static jmp_buf endless;

/* After yyerrok or YYERROR, yacc may never read another token. */
static void step(void) {
    if (++steps > 200) longjmp(endless, 1);
}

static int yylex(void) {
    steps = 0;
    place = next;
    return line[next] == '\n' ? 0 : line[next++];
}

static void yyerror(const char *message) {
    step();
    printf("%d ", place);
}

/* yacc reports nothing for YYERROR. Ours lists it, unless it is quiet. */
#define RAISE do { if (!YYRECOVERING()) printf("raised "); YYERROR; } while (0)

static char *node(int number, ...) {
    char *text, *child;
    size_t length;
    va_list children;
    step();
    FILE *out = open_memstream(&text, &length);
    fprintf(out, "(%d", number);
    va_start(children, number);
    while ((child = va_arg(children, char *))) fputs(child, out);
    va_end(children);
    fputc(')', out);
    fclose(out);
    return text;
}
%}
%start START
/* The value of an accepted input is the last one that is discarded. */
%destructor { tree = $$; } START
%%
RULES
%%
int main(void) {
    while (fgets(line, sizeof line, stdin)) {
        next = steps = 0;
        if (setjmp(endless)) puts("loops");
        else puts(yyparse() == 0 ? tree : "no tree");
    }
}
