using System.Text;

namespace Pdes.Data.Tables;

/// <summary>Finds a table's separator, header and wanted columns from its first lines.</summary>
sealed class LayoutFinder(DataFile file, IReadOnlyList<Field> fields, TableHints hints)
{
    const int SampledRows = 500, SampledLetters = 1 << 20;
    const int MostListed = 12;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public TableLayout Find()
    {
        (Separator Separator, Row[] Lines)[] cuts = CutFirstLines(file, hints, Enum.GetValues<Separator>());
        List<LayoutGuess> Guess(IReadOnlyList<Field> wanted) =>
            [.. cuts.Select(cut => LayoutGuess.Make(cut.Lines, cut.Separator, wanted)).OfType<LayoutGuess>()];

        // Where there is no column 2024, there may be one of that name.
        List<LayoutGuess> guesses = Guess(fields);
        if (guesses.Count == 0 && fields[0].Columns is [{ Length: > 2 }])
            guesses = Guess([.. fields.Select(Headers.ByNames)]);
        if (guesses.Count == 0) throw NotFound([.. cuts.Select(cut => cut.Lines)]);

        LayoutGuess chosen = SeparatorChoice.Among(guesses, hints, namesColumn: fields[0].Columns.Count > 0, file.Path);
        if (RunsAcross(chosen)) return chosen.Layout with { RunsAcross = true };
        RefuseOpenChoice(chosen);
        RefuseHalfOfMoment(chosen);
        return chosen.Layout;
    }

    /// <summary>The first rows that hold anything, under each separator, or under the user's own alone.</summary>
    public static (Separator Separator, Row[] Lines)[] CutFirstLines(DataFile file, TableHints hints, Separator[] usual)
    {
        string sample = Sample(file, hints);
        Separator[] separators = hints.Separator is { } given ? [given] : usual;
        return Array.ConvertAll(separators, separator => (separator, Cut(sample, separator, file.Path, hints)));
    }

    static string Sample(DataFile file, TableHints hints)
    {
        using var lines = new LineReader(file);
        var sample = new StringBuilder();
        int rows = 0;
        while (rows < SampledRows && sample.Length < SampledLetters && lines.MoveNext())
        {
            bool isSkipped = hints.SkipLines.Contains(lines.Number);
            sample.Append(isSkipped ? [] : lines.Current).Append('\n');
            if (!isSkipped && !lines.Current.IsWhiteSpace() && !RowScanner.StartsComment(lines.Current)) rows++;
        }

        return sample.ToString();
    }

    static Row[] Cut(string sample, Separator separator, string path, TableHints hints)
    {
        var lines = new LineReader(new StringReader(sample), path, sample.Length + 1);
        using var scanner = new RowScanner(lines, path, separator, hints, layout: null);
        var rows = new List<Row>();
        for (var row = new Row(); scanner.Read(row); row = new())
            if (row.FilledCount > 0) rows.Add(row);
        return [.. rows];
    }

    /// <summary>Column 1 of a lone row would be a sample of one, which nobody means.</summary>
    bool RunsAcross(LayoutGuess guess)
    {
        if (fields is not [var field] || guess is not { Rows: [{ FilledCount: > 1 } row], Layout.Header: null })
            return false;
        bool isOpen = field.Columns is [] || field is { Columns: ["1"], Meaning: Meaning.Length };
        bool hasText = field.Meaning == Meaning.Text || guess.Layout.Contents.Contains(Content.Text);
        return isOpen && !hasText && Cells.IsValue(row[0]);
    }

    void RefuseOpenChoice(LayoutGuess guess)
    {
        Row? header = guess.Layout.Header;
        if (fields[0].Columns is [] && guess.Layout.Contents.Count(content => content != Content.Nothing) > 1)
        {
            Row shown = header ?? guess.Rows[0];
            throw Refusal.At(file.Path, shown.Line, $"there are several columns: {Listed(shown)}. "
                + "Say which with 'column', by its header or its number from 1");
        }

        foreach (string name in Headers.NamesIn(fields))
        {
            if (Headers.Find(name, header!) is not [var first, var second, ..]) continue;
            string problem = $"columns {first + 1} and {second + 1} are both named '{name}'. Give the number of one";
            throw Refusal.At(file.Path, header!.Line, problem);
        }
    }

    /// <summary>
    /// A date without the time beside it, or a time without its AM or PM, would be read as another moment.
    /// </summary>
    void RefuseHalfOfMoment(LayoutGuess guess)
    {
        if (fields[0].Meaning != Meaning.Moment || guess.Rows is not [var row, ..]) return;
        int[] places = guess.Layout.Places[0];
        ReadOnlySpan<char> own = guess.Layout.CellOf(row, 0);
        ReadOnlySpan<char> next = row[places[^1] + 1];
        InvalidDataException Refuse(string problem) => Refusal.At(file.Path, row.Line, problem);

        bool lacksFraction = guess.Layout is { Separator: Separator.Comma, Header: null } && own.Contains(':')
            && next is [_, _, _, ' ', ..] && NumberText.IsDigits(next[..3]);
        if (lacksFraction)
        {
            throw Refuse($"{Cells.Quote(own)} seems to go on after the comma. "
                + "Set separator = \"spaces\", and count the columns by those");
        }

        if (places is [>= 2 and var clock] && DateText.IsMonth(row[clock - 2])
            && Cells.IsValue($"{row[clock - 2]} {row[clock - 1]} {own}"))
        {
            throw Refuse($"{Cells.Quote(own)} seems to go with the day before it. "
                + $"Join them with column = [{clock - 1}, {clock}, {clock + 1}]");
        }

        var scanner = new Scanner(next);
        bool isHalfDay = ClockText.TakeHalfDays(ref scanner) is not null && scanner.Rest.IsEmpty;
        bool lacksHalfDay = isHalfDay && own.Contains(':') && Cells.IsValue($"{own} {next}");
        bool lacksTime = DateText.Read(own) is { TimeOfDay: null } && Cells.FormOf(next) == Form.Clock;
        if (!lacksHalfDay && !lacksTime) return;

        string joined = string.Join(", ", places.Append(places[^1] + 1).Select(place => place + 1));
        throw Refuse($"{Cells.Quote(own)} seems to go with the {Cells.Quote(next)} beside it. "
            + $"Join them with column = [{joined}]");
    }

    InvalidDataException NotFound(Row[][] cuts)
    {
        if (cuts[0].Length == 0) return new($"'{file.Path}' is empty");
        Row[] tops = [.. cuts.SelectMany(lines => lines.TakeWhile(IsAllText).TakeLast(1))];
        Row? header = tops.Where(row => row.Count > 1).MaxBy(row => row.Line) ?? tops.LastOrDefault();
        string[] wanted = [.. fields.SelectMany(field => field.Columns)];
        string[] names = Headers.NamesIn(fields);
        if (fields[0].Meaning == Meaning.Text && cuts[0].All(IsAllText))
            header = cuts.Select(lines => lines[0]).FirstOrDefault(row => row.Count > 1) ?? cuts[^1][0];
        if (names.Length > 0)
        {
            header = HeaderWithMost(names, cuts) ?? HeaderOverValues(cuts) ?? header;
            bool IsAbsent(string name) => header is null || Headers.Find(name, header).Length == 0;
            string name = names.FirstOrDefault(IsAbsent) ?? names[0];
            string advice = header is null
                ? "It seems to have no header, so give the column's number from 1"
                : Spelling.Suggest(name, header.ToArray());
            return Refusal.At(file.Path, (header ?? cuts[0][0]).Line, $"the file has no column '{name}'. {advice}");
        }

        Row[] rows = [.. cuts[^1].Where(row => !row.IsComment).DefaultIfEmpty(cuts[^1][0])];
        Row example = rows.FirstOrDefault(row => row.Text.ContainsAnyInRange('0', '9')) ?? rows[^1];
        string where = wanted.Length == 0 ? "" : $" in column {string.Join(" and ", wanted)}";
        string problem = $"the file has no numbers or times{where}. This line is {example.Quoted}";
        return Refusal.At(file.Path, example.Line, problem);
    }

    static bool IsAllText(Row row) => !row.HasValues;

    /// <summary>Under a wrong separator any row is text, so the names that are nearly there tell more.</summary>
    static Row? HeaderWithMost(string[] names, Row[][] cuts)
    {
        int Likeness(Row row) => names.Take(Headers.MostSpelt)
            .Count(name => row.ToArray().Any(cell => Spelling.IsNearMiss(name, cell)));
        Row? best = cuts.SelectMany(lines => lines.TakeWhile(IsAllText)).MaxBy(Likeness);
        return best is not null && Likeness(best) > 0 ? best : null;
    }

    /// <summary>The last line of text above a row of its width, under the first separator that has one.</summary>
    static Row? HeaderOverValues(Row[][] cuts)
    {
        foreach (Row[] lines in cuts)
        {
            int first = Array.FindIndex(lines, row => !IsAllText(row));
            if (first > 0 && lines[first].Count > 1 && lines[first - 1].Count == lines[first].Count)
                return lines[first - 1];
        }

        return null;
    }

    static string Listed(Row row) =>
        string.Join(", ", row.ToArray().Take(MostListed).Select(cell => Cells.Quote(cell)))
        + (row.Count > MostListed ? ", ..." : "");
}
