using Pdes.Data.Tables;

namespace Pdes.Data.Graphs;

/// <summary>Finds an edge list's separator, header and columns. What could be an edge is never a title.</summary>
sealed class EdgeLayoutFinder(DataFile file, GraphQuery query)
{
    static readonly Separator[] Separators =
        [Separator.Tab, Separator.Semicolon, Separator.Bar, Separator.Comma, Separator.Spaces];

    static readonly (string From, string To)[] KnownEnds =
    [
        ("source", "target"), ("from", "to"), ("src", "dst"), ("source", "destination"), ("origin", "destination"),
        ("node1", "node2"), ("FromNodeId", "ToNodeId"),
    ];

    readonly TableHints hints = query.Source.Hints;

    readonly string[] names =
        [.. new[] { query.From, query.To, query.Weight }.OfType<string>().Where(name => Headers.IndexOf(name) is null)];

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public EdgeLayout Find()
    {
        (Separator separator, Row[] lines) =
            LayoutFinder.CutFirstLines(file, hints, Separators).MaxBy(cut => Fit(RowsOf(cut.Lines)));
        Row[] rows = RowsOf(lines);
        if (rows.Length == 0) throw new InvalidDataException($"'{file.Path}' has no edges");
        if (Fit(rows) == 0) throw Refuse(rows[0], "is not an edge, which needs two columns");

        var layout = new EdgeLayout(separator, WidthOf(rows), PlaceOf(query.From) ?? 0, PlaceOf(query.To) ?? 1);
        layout = WithColumns(layout with { Header = FindHeader(lines, rows, layout) });
        Row[] below = [.. rows.Where(row => row.Line > (layout.Header?.Line ?? 0))];
        layout = layout with { HasNames = query.HasNames ?? HasNames(below, layout) };
        return WithFirstLine(layout, rows);
    }

    Row[] RowsOf(Row[] lines) =>
        [.. lines.Where(row => (!row.IsComment || hints.KeepLines.Contains(row.Line)) && !Headers.IsRule(row))];

    static int WidthOf(Row[] rows) => rows.Where(row => row.FilledCount > 1).CountBy(row => row.Count)
        .DefaultIfEmpty().MaxBy(same => (same.Value, -same.Key)).Key;

    /// <summary>A row counts once for having the common width, and again for starting with two numbers.</summary>
    static int Fit(Row[] rows)
    {
        int width = WidthOf(rows);
        return rows.Count(row => row.Count == width)
            + rows.Count(row => NodeIds.NumberOf(row[0]) is not null && NodeIds.NumberOf(row[1]) is not null);
    }

    static int? PlaceOf(string? column) => column is null ? null : Headers.IndexOf(column);

    static (int From, int To)? KnownPlaces(Row header)
    {
        foreach ((string from, string to) in KnownEnds)
            if (Headers.Find(from, header) is [var one] && Headers.Find(to, header) is [var other]) return (one, other);
        return null;
    }

    /// <summary>A few words among numbers are mistakes, and not names.</summary>
    static bool HasNames(Row[] rows, EdgeLayout layout)
    {
        Row[] body = [.. rows.Where(layout.HasBothEnds)];
        bool IsCode(Row row, int column) => NumberText.IsDigits(row[column]) && NodeIds.NumberOf(row[column]) is null;
        if (body.Any(row => IsCode(row, layout.From) || IsCode(row, layout.To))) return true;
        Row[] fromNumbers = [.. body.SkipWhile(row => !layout.HasNumberedEnds(row))];
        bool IsNumber(Row row, int column) => NodeIds.NumberOf(row[column]) is not null;
        bool HasOneNumber(Row row) => IsNumber(row, layout.From) != IsNumber(row, layout.To);
        return 2 * fromNumbers.Count(layout.HasNumberedEnds) <= Math.Max(fromNumbers.Length, body.Count(HasOneNumber));
    }

    Row? FindHeader(Row[] lines, Row[] rows, EdgeLayout layout)
    {
        if (names.Length > 0) return HeaderWithNames(lines, rows, layout);
        if (query.HasHeader == false) return null;
        Row first = rows.First(row => row.FilledCount > 1);
        if (file.Start.AsSpan().StartsWith("%%MatrixMarket"u8)) return first;
        if (query.HasHeader == true) return rows.First(row => row.Count == layout.Width && row.FilledCount > 1);

        static bool MayBeAboveEdges(Row row) => !row.HasValues || row.Count == 1;
        Row[] top = [.. rows.TakeWhile(row => !hints.KeepLines.Contains(row.Line) && MayBeAboveEdges(row))];
        if (Array.Find(top, row => KnownPlaces(row) is not null) is { } known) return known;
        if (Headers.IsNumbering(first)) return first;

        // Words above numbers are a header. Words above names need more of a sign.
        Row[] rest = rows[top.Length..];
        bool isNumbered = rest.Length > 0 && query.HasNames != true && !HasNames(rest, layout);
        Row[] wide = [.. top.Where(row => row.Count == layout.Width && row.FilledCount > 1)];
        if (isNumbered && (wide.Length < 2 || layout.Separator == Separator.Spaces)) return wide.LastOrDefault();
        bool namesValues = wide is [var only] && rest.Length > 0 && Enumerable.Range(0, layout.Width).Any(column =>
            column != layout.From && column != layout.To && Cells.IsText(only[column])
            && rest.All(row => !Cells.IsText(row[column])) && Cells.IsValue(rest[0][column]));
        return namesValues ? wide[0] : null;
    }

    Row HeaderWithNames(Row[] lines, Row[] rows, EdgeLayout layout)
    {
        IEnumerable<Row> readings = lines.Select(row => row.IsComment ? Headers.InComment(row, layout.Separator) : row);
        if (readings.FirstOrDefault(row => Headers.HasAll(names, row)) is { } header) return header;
        Row top = rows.First(row => row.Count == layout.Width);
        string absent = names.First(name => Headers.Find(name, top).Length == 0);
        string advice = Spelling.Suggest(absent, top.ToArray());
        throw Refusal.At(file.Path, top.Line, $"the file has no column '{absent}'. {advice}");
    }

    EdgeLayout WithColumns(EdgeLayout layout)
    {
        if (layout.Header is not { } header) return layout with { Weight = PlaceOf(query.Weight) };
        int Place(string column) => Headers.IndexOf(column) ?? (Headers.Find(column, header) is [var only]
            ? only
            : throw Refuse(header, $"has several columns named '{column}'. Give the number of one"));

        bool startsWithIndex = header.FilledCount > 2 && header[0] is "" or "id" or "Id" or "ID" or "edge" or "index";
        (int from, int to) = query.From is not null
            ? (Place(query.From), Place(query.To!))
            : KnownPlaces(header) ?? (startsWithIndex ? AfterIndex(header) : (0, 1));
        int? weight = Headers.Find("weight", header) is [var named] ? named : null;
        return layout with { From = from, To = to, Weight = query.Weight is null ? weight : Place(query.Weight) };
    }

    (int From, int To) AfterIndex(Row header) => header[0].IsEmpty
        ? (1, 2)
        : throw Refuse(header, "may start with the edge's own number. Name the ends' columns with 'from' and 'to'");

    EdgeLayout WithFirstLine(EdgeLayout layout, Row[] rows)
    {
        if (layout.From == layout.To || layout.Weight == layout.From || layout.Weight == layout.To)
            throw new InvalidDataException($"'from', 'to' and 'weight' must be different columns of '{file.Path}'");
        if (layout.Header is { } header)
        {
            bool IsEdge(Row row) => layout.HasNumberedEnds(row)
                || (layout.HasNames && row.Count == layout.Width && layout.HasBothEnds(row));
            if (Array.Find(rows, row => row.Line < header.Line && IsEdge(row)) is not { } above)
                return layout with { FirstLine = header.Line + 1 };
            throw Refuse(above, $"looks like an edge, but is above the header on line {header.Line}. "
                + Refusal.SkipRemedyFor(above.Line));
        }

        bool IsTitle(Row row) => !hints.KeepLines.Contains(row.Line) && !Cells.IsValue(row[layout.From])
            && (layout.HasNames ? row.Count == 1 : row.Count != layout.Width || !layout.HasBothEnds(row))
            && (!Cells.IsValue(row[layout.To]) || row.Count > layout.Width);
        Row first = rows.FirstOrDefault(row => !IsTitle(row)) ?? rows[0];
        bool isOpen = layout.HasNames && query.HasHeader is null && !hints.KeepLines.Contains(first.Line)
            && !first.HasValues;
        return layout with { FirstLine = first.Line, OpenRow = isOpen ? first : null };
    }

    InvalidDataException Refuse(Row row, string problem) => Refusal.At(file.Path, row.Line, $"{row.Quoted} {problem}");
}
