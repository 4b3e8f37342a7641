namespace Pdes.Papers;

/// <summary>Measures curves, and lays them out as tables.</summary>
static class Curves
{
    public static Curve CurveOver(string name, int[] xs, Func<int, double> measure) =>
        new(name, [.. xs.Select(x => new Point(x, measure(x)))]);

    public static Grid Tabulate(string corner, int[] columns, Curve[] curves) =>
        new([corner, .. columns.Select(column => $"{column}")], [.. curves.Select(RowOf)]);

    public static string[] RowOf(Curve curve) => [curve.Name, .. curve.Points.Select(point => $"{point.Y:0.00}")];
}
