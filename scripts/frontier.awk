# What is known of the frontier, for scripts/frontier. It reads the names of the tables, and then
# frontier.csv. With ask=F,N,S,SECONDS,SEED it prints the t to search for there, or nothing if that
# is settled or was tried. With start=F,N,S it prints the table to start from there, if there is
# one. Otherwise it prints Markdown.
BEGIN {
    ANY = 1e9
    # n, s and t of the tables of Dolev et al., which are all for one fault.
    published = split("4 3 7,5 3 4,6 3 3,6 2 6,8 2 4,4 4 5", paper, ",")
}

/\.json$/ {
    split($0, word, /[^0-9]+/)
    table_name[++tables] = $0
    table_n[tables] = word[2]; table_f[tables] = word[3]; table_s[tables] = word[4]; table_t[tables] = word[5]
}

/^[0-9]/ { rows[++count] = $0 }

# A table also serves more nodes, more states and fewer faults.
function best(f, n, s,    i, t) {
    t = ANY
    for (i = 1; i <= tables; i++)
        if (table_f[i] >= f && table_n[i] <= n && table_s[i] <= s && table_t[i] < t) t = table_t[i] + 0
    return t
}

# For a descent, which needs several faults: of the tables that are at least as fast as the best
# for n, the one that is nearest to n nodes, and of those the fastest.
function nearest(f, n, s,    i, found, most, distance, least) {
    most = best(f, n, s)
    for (i = 1; i <= tables; i++) {
        if (f < 2 || table_f[i] != f || table_s[i] > s || table_t[i] > most) continue
        distance = table_n[i] > n ? table_n[i] - n : n - table_n[i]
        if (!found || distance < least || distance == least && table_t[i] < table_t[found]) { found = i; least = distance }
    }
    return found ? table_name[found] : ""
}

function papers(n, s,    i, t, entry) {
    t = ANY
    for (i = 1; i <= published; i++) {
        split(paper[i], entry, " ")
        if (entry[1] <= n && entry[2] <= s && entry[3] < t) t = entry[3] + 0
    }
    return t
}

function less(t) { return t == ANY ? ANY : t - 1 }

# What is known of a table within t rounds. Sets `tried` if this seed has had so many seconds on it.
function status(f, n, s, t, seconds, seed,    i, row, time, said, most) {
    tried = 0
    # See docs/lower-bounds.md.
    if (t <= f + (f == 1 || s == 2)) return "refuted"
    said = "not tried"; most = -1
    for (i = 1; i <= count; i++) {
        split(rows[i], row, ",")
        time = row[4] == "any" ? ANY : row[4] + 0
        if (row[5] == "refuted" && row[1] <= f && row[2] >= n && row[3] >= s && time >= t) return "refuted"
        if (row[1] != f || row[2] != n || row[3] != s || time != t) continue
        if (row[7] == seed && row[6] >= seconds) tried = 1
        if (row[8] + 0 <= most) continue
        most = row[8] + 0
        if (row[5] == "too_large") said = "too large"
        else if (most > 0 && most == row[9]) said = "refuted under symmetries"
        else said = "open" (row[9] > 0 ? ", " most "/" row[9] : "")
    }
    return said
}

function print_range(f, fewest, most, states,    n, s, t, line, rule) {
    line = "| n |"; rule = "|--:|"
    for (s = 2; s <= states; s++) {
        line = line " t, s = " s " |" (f == 1 ? " paper |" : "") " one round less |"
        rule = rule "--:|" (f == 1 ? "--:|" : "") "---|"
    }
    printf "\n### f = %d\n\n%s\n%s\n", f, line, rule
    for (n = fewest; n <= most; n++) {
        line = "| " n " |"
        for (s = 2; s <= states; s++) {
            t = best(f, n, s)
            line = line " " shown(t) " |" (f == 1 ? " " shown(papers(n, s)) " |" : "") " " status(f, n, s, less(t)) " |"
        }
        print line
    }
}

function shown(t) { return t == ANY ? "none" : t }

END {
    if (split(start, asked, ",")) {
        print nearest(asked[1], asked[2], asked[3])
        exit
    }
    if (split(ask, asked, ",")) {
        t = less(best(asked[1], asked[2], asked[3]))
        if (status(asked[1], asked[2], asked[3], t, asked[4], asked[5]) != "refuted" && !tried) print (t == ANY ? "any" : t)
        exit
    }
    total = split(ranges, range, ",")
    for (r = 1; r <= total; r++) {
        split(range[r], bound, " ")
        print_range(bound[1], bound[2], bound[3], bound[4])
    }
}
