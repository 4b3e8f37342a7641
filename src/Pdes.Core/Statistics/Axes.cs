namespace Pdes.Modeling;

/// <summary>
/// How the chart of a curve is drawn. Times are in the scenario's unit, and are shown in one that suits.
/// </summary>
[Flags]
public enum Axes
{
    Plain = 0,
    LogX = 1,
    LogY = 2,
    TimeX = 4,
    TimeY = 8,
}
