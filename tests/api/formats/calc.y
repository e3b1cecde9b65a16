/* A calculator, with much of what Bison's files can have. */
%{
#include <stdio.h>
static const char *end = "%}";
%}
%require "3.2"
%define api.value.type {std::pair<int, int>}
%name-prefix="calc_"
%code requires { struct node { int value; }; }

%token <std::vector<int>> NUM 300
%token AT_MOST "<="
%nonassoc "<="
%left '+' '-'
%left '*'
%precedence NEGATION
%right '^'
%type <int> e
%start input
%expect 0

%%
line: e '\n' { printf("}%d\n", $1); }
    | error '\n'
input: %empty | input line ;;
e[result]
    : NUM
    | e[left] AT_MOST e[right]
    | e '+' e | e '-' e | e '*' e   // a comment: }
    | '-' e %prec NEGATION { $$ = '}'; }
    | e '^' e
    | '(' { depth++; } e ')' { depth--; }
    ;
%%
int main(void) { return yyparse(); } ' "
