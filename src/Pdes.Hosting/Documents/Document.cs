using System.Text.Json.Serialization;
using Spectre.Console;

namespace Pdes.Hosting.Documents;

/// <summary>A part of a document. All text in one is plain, whatever it is written out as.</summary>
[JsonDerivedType(typeof(Heading), "heading")]
[JsonDerivedType(typeof(Prose), "text")]
[JsonDerivedType(typeof(Grid), "table")]
[JsonDerivedType(typeof(Chart), "chart")]
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
abstract record Block;

sealed record Answer(string Label, string Value, string Detail) : Block;

/// <summary>Answers side by side.</summary>
sealed record Answers(IReadOnlyList<Answer> All) : Block;

/// <summary>Tables and text that a page shows only once its title is clicked.</summary>
sealed record Folded(string Title, IReadOnlyList<Block> Blocks) : Block;

/// <summary>The one sentence that a page leads with.</summary>
sealed record Conclusion(string Text) : Block;

sealed record Heading(string Text) : Block;

sealed record Prose(string Text) : Block;

/// <summary>Small print on a page.</summary>
sealed record Aside(string Text) : Block;

sealed record Grid(string[] Headers, IReadOnlyList<string[]> Rows) : Block;

/// <summary>A point, with its 95% interval if it has one.</summary>
readonly record struct Point(double X, double Y, double? Low = null, double? High = null)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsDoubtful { get; init; }

    public Point InUnitsOf(double size) => this with { Y = Y / size, Low = Low / size, High = High / size };
}

sealed record Curve(string Name, IReadOnlyList<Point> Points)
{
    /// <summary>For figures that are not our own, such as a paper's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsDashed { get; init; }

    public Curve InUnitsOf(double size) => this with { Points = [.. Points.Select(point => point.InUnitsOf(size))] };
}

sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<Curve> Curves) : Block
{
    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>The heights of its goal lines.</summary>
    [JsonIgnore]
    public double[] Goals { get; init; } = [];
}

/// <summary>A level that holds over a span. Its X is the middle of that.</summary>
sealed record Step(double From, double To, Point Level);

/// <param name="Colour">An index, so that one name can have one colour in several charts.</param>
sealed record Stairs(string Name, int Colour, IReadOnlyList<Step> Steps);

/// <summary>An axis from 0, with a mark at each multiple of its step.</summary>
sealed record Ruler(string Label, double Length, double Step, Func<double, string> Text);

sealed record StepChart(string Title, Ruler X, string YLabel, IReadOnlyList<Stairs> Stairs) : Block
{
    /// <inheritdoc cref="Chart.Goals"/>
    public double[] Goals { get; init; } = [];
}

/// <summary>Its nodes have different names, and its edges name no others.</summary>
sealed record Network(string Title, IReadOnlyList<NetworkNode> Nodes, IReadOnlyList<NetworkEdge> Edges) : Block;

sealed record LoadMap(string Title, MapResult Map) : Block;

sealed record Stack(string Name, double[] Values);

/// <summary>A bar for each label, made of the stacks' values.</summary>
sealed record Bars(string Title, string Unit, string[] Labels, Stack[] Stacks) : Block
{
    /// <summary>Plain bars; null if there are none.</summary>
    public static Bars? Of(string title, string unit, (string Label, double Value)[] bars) => bars is []
        ? null
        : new(title, unit, [.. bars.Select(bar => bar.Label)], [new("", [.. bars.Select(bar => bar.Value)])]);
}

/// <summary>Text, tables and charts, for the terminal, JSON or a web page. Only a page shows the charts.</summary>
sealed record Document(string Title, IReadOnlyList<Block> Blocks) : Saved
{
    const int ProseWidth = 110;

    public void WriteText(IAnsiConsole console)
    {
        foreach (Block block in Blocks)
        {
            if (block is Heading heading) console.WriteLine(Underlined(heading.Text));
            if (block is Grid grid) console.WriteTable(grid.Headers, grid.Rows);
            if (block is Prose prose) console.WriteLine(Wrapped(prose.Text));
        }
    }

    static string Underlined(string text) => $"\n{text}\n{new string('=', text.Length)}";

    static string Wrapped(string text)
    {
        char[] letters = text.ToCharArray();
        int start = 0;
        while (letters.Length - start > ProseWidth)
        {
            int space = text.LastIndexOf(' ', start + ProseWidth);
            if (space <= start) break;
            letters[space] = '\n';
            start = space + 1;
        }

        return new(letters);
    }
}
