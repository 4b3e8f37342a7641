namespace Pdes.Data;

/// <summary>What a reader has left out of a file, and what else the user should know of it.</summary>
sealed class ReadLog(ColumnQuery query)
{
    public const int LinesKept = 5;

    const string AppliedOnlyWith = "which is applied only if you set ";

    readonly SortedDictionary<SkipReason, (long Count, List<long> Lines)> skips = [];
    readonly List<string> notes = [];

    SkippedRows[] Skipped => [.. skips.Select(skip => new SkippedRows(skip.Key, skip.Value.Count, skip.Value.Lines))];

    /// <summary>Whether every row counts, as in a model's table, so that none is left out for a blank.</summary>
    public bool RefusesBlanks { get; init; }

    public long? FirstLineOf(SkipReason reason) => skips.TryGetValue(reason, out var known) ? known.Lines[0] : null;

    /// <summary>For a value that cannot be read. In a list its place counts, so it may not be left out.</summary>
    public string RemedyForValue(long line, bool isBlank) => query.IsList
        ? $"{(isBlank ? "Give it a value" : "Mend it")}, as the later ones would move up without it"
        : Refusal.SkipRemedyFor(line);

    public void Skip(SkipReason reason, long line, long rows = 1)
    {
        (long count, List<long> lines) = skips.TryGetValue(reason, out var known) ? known : (0, []);
        if (lines.Count < LinesKept) lines.Add(line);
        skips[reason] = (count + rows, lines);
    }

    public void Note(string text) => notes.Add($"{query.File}: {text}");

    public void NoteUnit(ReadOnlySpan<char> name, long line)
    {
        if (Units.SecondsIn(name) is { } seconds && seconds != (query.Unit ?? 1))
            AdviseUnit($"Line {line}", $"{name}", "unit");
    }

    /// <param name="teller">What in the file gives the unit.</param>
    public void AdviseUnit(string teller, string name, string key) =>
        Note($"{teller} gives the unit {name}, {AppliedOnlyWith}{key} = \"{name}\".");

    /// <summary>The value for <c>unit</c> that such a note gives; null if there is none.</summary>
    public static string? AdvisedUnit(DataSummary summary) => summary.Notes
        .FirstOrDefault(note => note.Contains($"{AppliedOnlyWith}unit", StringComparison.Ordinal))?.Split('"')[^2];

    public DataSummary Summary(long rows, double min, double max, bool isInSeconds)
    {
        long missing = skips.GetValueOrDefault(SkipReason.BlankCell).Count;
        if (10 * missing > rows + missing)
            Note($"{missing:N0} of {rows + missing:N0} rows have a blank or NA cell, and were left out.");
        var summary = new DataSummary(query.File, query.ColumnText, rows, min, max);
        return summary with { IsInSeconds = isInSeconds, Skipped = Skipped, Notes = notes };
    }

    public InvalidDataException NothingRead(string path, string what = "numbers or times")
    {
        string where = query.ColumnText is { } column ? $" in column '{column}'" : "";
        string why = skips.Count > 0 ? $". Skipped: {string.Join("; ", Skipped.AsEnumerable())}" : "";
        bool isFiltered = Skipped.Any(skipped => skipped.Reason == SkipReason.Filtered);
        return new(isFiltered
            ? $"no row of '{path}' with {what}{where} meets every condition of 'where'{why}"
            : $"'{path}' has no {what}{where}{why}");
    }
}
