using Pdes.Hosting.Documents;
using IAnsiConsole = Spectre.Console.IAnsiConsole;

namespace Pdes.Hosting.Studies.Fit;

enum FitKind
{
    Duration,
    Rates,
    Traffic,
}

/// <summary>One distribution, fitted.</summary>
/// <param name="Distance">The largest difference between its share and the column's of the values below any.</param>
sealed record RankedLaw(TableNode Table, double Distance, bool GoodEnough);

/// <param name="Best">The table to paste into a scenario.</param>
/// <param name="Toml">The same as a line of one.</param>
/// <param name="GoodEnough">Whether what was fitted describes the data.</param>
/// <param name="Details">The tables and charts.</param>
sealed record FitResult(
    FitKind As, TableNode Best, string Toml, bool GoodEnough, string Verdict, string[] Notes, InputResult[] Inputs,
    Block[] Details) : Saved
{
    /// <summary>For a duration, the best first.</summary>
    public RankedLaw[] Ranking { get; init; } = [];

    /// <summary>All but the line to paste is a comment, so the whole may be pasted.</summary>
    public void WriteText(IAnsiConsole console)
    {
        using var text = new StringWriter();
        Block[] blocks = [.. Read(), .. Details, .. Remarks(), new Prose(Verdict)];
        new Document("Fit", blocks).WriteText(Terminal.For(text, isTerminal: false));
        TextWriter output = console.Profile.Out.Writer;
        foreach (string line in text.ToString().TrimEnd().Split('\n')) output.WriteLine($"# {line}".TrimEnd());
        output.WriteLine(Toml);
    }

    public IEnumerable<Block> Blocks() =>
        [new Conclusion(Verdict), new Prose(Toml), .. Remarks(), .. Details, .. Read()];

    IEnumerable<Prose> Read() => Inputs.Select(input => new Prose(Reports.Shown.Line(input)));

    IEnumerable<Prose> Remarks() => Notes.Select(note => new Prose($"Note: {note}"));
}
