using nietras.SeparatedValues;
using Pdes.Data;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>The keys of a sweep, and their values at each point. An empty value leaves the scenario's own.</summary>
/// <param name="Option">What errors name.</param>
sealed record SweepPlan(string Option, string[] Keys, string[][] Points)
{
    const int MostPoints = 100_000;

    /// <summary>Every combination of the rows of a table, if there is one, and the values of the axes.</summary>
    /// <exception cref="BadInputException">With a message for the user.</exception>
    public static SweepPlan Of(string? table, SweepAxis[] axes)
    {
        SweepPlan plan = table is null ? new("--vary", [], [[]]) : Read(table);
        if (axes.Aggregate((double)plan.Points.Length, (count, axis) => count * axis.Values.Length) > MostPoints)
            throw TooMany(plan.Option);
        foreach (SweepAxis axis in axes)
        {
            IEnumerable<string[]> points =
                plan.Points.SelectMany(_ => axis.Values, (point, value) => (string[])[.. point, value]);
            plan = plan with { Keys = [.. plan.Keys, axis.Key], Points = [.. points] };
        }

        foreach ((string key, int times) in plan.Keys.CountBy(key => key, StringComparer.OrdinalIgnoreCase))
            if (times > 1) throw new BadInputException($"{plan.Option} names {key} twice.");
        return plan;
    }

    public static void CheckCount(int points)
    {
        if (points > MostPoints) throw TooMany("--vary");
    }

    public string[] AssignmentsAt(int point) =>
    [
        .. Keys.Zip(Points[point]).Where(pair => pair.Second.Length > 0).Select(pair => $"{pair.First}={pair.Second}"),
    ];

    static BadInputException TooMany(string option) =>
        new($"{option} gives more than the limit of {MostPoints} points.");

    static SweepPlan Read(string path)
    {
        if (!File.Exists(path)) throw new BadInputException($"--points: there is no file '{path}'.");
        string text = TextFile.Read(path).TrimStart();
        char separator = text.TakeWhile(letter => letter != '\n').FirstOrDefault(",;\t".Contains, defaultValue: '\t');
        var options = new SepReaderOptions(Sep.New(separator))
        {
            HasHeader = false,
            Unescape = true,
            DisableColCountCheck = true,
        };
        using SepReader reader = options.FromText(text);
        var rows = new List<string[]>();
        foreach (SepReader.Row row in reader)
        {
            string[] cells = Array.ConvertAll(row[..].ToStringsArray(), cell => cell.Trim());
            if (Array.TrueForAll(cells, cell => cell.Length == 0)) continue;
            if (rows is [var header, ..] && cells.Length != header.Length)
            {
                throw new BadInputException($"--points {path}: row {rows.Count} has {cells.Length} cells, "
                    + $"and the header has {header.Length}. Put quotes around a value that holds '{separator}'.");
            }

            rows.Add(cells);
        }

        if (rows is [var keys, _, ..] && !keys.Contains("")) return new("--points", keys, [.. rows.Skip(1)]);
        if (rows is [var names, _, ..])
        {
            throw new BadInputException($"--points {path}: column {Array.IndexOf(names, "") + 1} has no key in the "
                + "header. If it only numbers the rows, save the table without it.");
        }

        throw new BadInputException(
            $"--points {path}: it needs a header with a key for each column, and a row of values.");
    }
}
