# Turns the templates, FOLDER/FILE, into the table of tools/cli/templates.h. Built into the command,
# they go wherever it goes.
BEGIN {
    print "#include \"cli/templates.h\"\n"
    print "const Template templates[] = {"
}

FNR == 1 {
    count = split(FILENAME, parts, "/")
    printf "%s    {\"%s\", \"%s\",\n", NR == 1 ? "" : "    },\n", parts[count - 1], parts[count]
}

{
    gsub(/[\\"?]/, "\\\\&")
    print "     \"" $0 "\\n\""
}

END {
    print "    },\n    {0},\n};"
}
