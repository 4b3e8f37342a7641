namespace Pdes.Hosting.Documents;

/// <summary>What a chart is drawn on. Each is drawn twice, as one that shrank to a phone could not be read.</summary>
/// <param name="Number">Keeps the ids of one page's charts apart.</param>
sealed record Canvas(int Number, bool IsNarrow)
{
    public int Width => IsNarrow ? 380 : 780;

    /// <summary>The class by which the page shows or hides it.</summary>
    public string Kind => IsNarrow ? "narrow" : "broad";

    public int LettersInLegend => IsNarrow ? 44 : 80;

    public int LongestLabel => IsNarrow ? 18 : Svg.LongestLabel;
}
