using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Pdes.Hosting.Documents;

/// <summary>Draws charts with OxyPlot.</summary>
static partial class Svg
{
    public const int LongestLabel = 40;

    const int Height = 360, LegendHeight = 40;
    const int MostMarkers = 30;
    const int LettersOfGap = 8, LineHeight = 18;

    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    static readonly OxyColor[] Colours =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse)];

    public static string? Of(Chart chart, Canvas canvas)
    {
        bool IsShown(Point point) => Fits(point.X, chart.LogX) && Fits(point.Y, chart.LogY);
        Curve[] curves = [.. chart.Curves.Select(curve => curve with { Points = [.. curve.Points.Where(IsShown)] })];
        Point[] all = [.. curves.SelectMany(curve => curve.Points)];
        if (all.Length == 0) return null;

        PlotModel plot = NewPlot();
        Axis xAxis = NewAxis(AxisPosition.Bottom, chart.XLabel, chart.LogX, all.Select(point => point.X));
        Axis yAxis = NewAxis(AxisPosition.Left, chart.YLabel, chart.LogY, all.SelectMany(Heights).Concat(chart.Goals));
        bool countsThings = !chart.LogX && Array.TrueForAll(all, point => double.IsInteger(point.X));
        if (countsThings) xAxis.MinimumMajorStep = xAxis.MinimumMinorStep = 1;
        if (countsThings) xAxis.LabelFormatter = value => double.IsInteger(value) ? Numerals.Number(value) : "";
        plot.Axes.Add(xAxis);
        plot.Axes.Add(yAxis);
        foreach ((int index, Curve curve) in curves.Index())
        {
            OxyColor colour = Colours[index % Colours.Length];
            bool isDashed = index >= Colours.Length || curve.IsDashed;
            plot.Series.Add(LineOf(curve, colour, isDashed));
            plot.Series.Add(IntervalsOf(curve, colour, chart.LogY, yAxis.Minimum));
        }

        LineSeries rings = RingsAround(all.Where(point => point.IsDoubtful));
        if (rings.Points.Count > 0) plot.Series.Add(rings);
        AddGoals(plot, chart.Goals, all.Min(point => point.X), all.Max(point => point.X));
        return Export(plot, Height + FitLegend(plot, canvas), canvas);
    }

    public static string Of(Bars bars, Canvas canvas)
    {
        // OxyPlot takes letters to be narrower than a browser draws them.
        const double MissedWidthOfLetter = 2;
        string[] labels = Array.ConvertAll(bars.Labels, label => Shortened(label, canvas.LongestLabel));
        int letters = labels.Select(label => label.Length).DefaultIfEmpty().Max();
        PlotModel plot = NewPlot();
        plot.Padding = new(Math.Max(plot.Padding.Left, 20 + MissedWidthOfLetter * letters), 8, plot.Padding.Right, 8);
        plot.Axes.Add(new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            GapWidth = 0.4,
            ItemsSource = labels.Select(Plain).ToList(),
        });
        plot.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = Plain(bars.Unit),
            Minimum = 0,
            MaximumPadding = 0.05,
            MajorGridlineStyle = LineStyle.Solid,
            LabelFormatter = value => Numerals.Number(value),
        });
        foreach ((int index, Stack stack) in bars.Stacks.Index())
            if (stack.Values.Any(value => value > 0)) plot.Series.Add(BarsOf(stack, Colours[index]));
        return Export(plot, 90 + 24 * labels.Length + FitLegend(plot, canvas), canvas);
    }

    public static string Shortened(string label, int longest = LongestLabel)
    {
        if (label.Length <= longest) return label;
        int kept = char.IsHighSurrogate(label[longest - 2]) ? longest - 2 : longest - 1;
        return label[..kept] + "…";
    }

    /// <summary>Returns its height.</summary>
    static int FitLegend(PlotModel plot, Canvas canvas)
    {
        int named = plot.Series.Count(series => series.Title is not null);
        int letters = plot.Series.Sum(series => series.Title?.Length ?? 0);

        // Side by side, long names would run into each other.
        bool isListed = named > 1 && letters + LettersOfGap * named > canvas.LettersInLegend;
        if (isListed) plot.Legends[0].LegendOrientation = LegendOrientation.Vertical;
        return isListed ? LegendHeight + LineHeight * named : Math.Min(1, named) * LegendHeight;
    }

    static bool Fits(double value, bool isLog) => double.IsFinite(value) && (!isLog || value > 0);

    static double[] Heights(Point point) => [point.Y, point.Low ?? point.Y, point.High ?? point.Y];

    static void AddGoals(PlotModel plot, double[] goals, double from, double to)
    {
        if (goals is []) return;
        var line = new LineSeries { Title = "goal", Color = OxyColors.Black, LineStyle = LineStyle.Dash };
        foreach (double goal in goals) line.Points.AddRange([new(from, goal), new(to, goal), DataPoint.Undefined]);
        plot.Series.Add(line);
    }

    static LineSeries LineOf(Curve curve, OxyColor colour, bool isDashed)
    {
        var line = new LineSeries
        {
            Title = Plain(curve.Name),
            Color = colour,
            MarkerFill = colour,
            MarkerType = curve.Points.Count <= MostMarkers ? MarkerType.Circle : MarkerType.None,
        };
        if (isDashed) line.LineStyle = LineStyle.Dash;
        line.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
        return line;
    }

    /// <param name="axisEnd">Where an interval starts whose low end does not fit on the axis.</param>
    static LineSeries IntervalsOf(Curve curve, OxyColor colour, bool isLog, double axisEnd)
    {
        var intervals = new LineSeries { Color = OxyColor.FromAColor(140, colour), StrokeThickness = 2 };
        foreach (Point point in curve.Points)
        {
            if (point is not { Low: { } low, High: { } high }) continue;
            double bottom = Fits(low, isLog) ? low : axisEnd;
            intervals.Points.AddRange([new(point.X, bottom), new(point.X, high), DataPoint.Undefined]);
        }

        return intervals;
    }

    static LineSeries RingsAround(IEnumerable<Point> doubtful)
    {
        var rings = new LineSeries
        {
            Title = "not trusted",
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Circle,
            MarkerSize = 7,
            MarkerFill = OxyColors.Transparent,
            MarkerStroke = OxyColors.Crimson,
            MarkerStrokeThickness = 2,
        };
        rings.Points.AddRange(doubtful.Select(point => new DataPoint(point.X, point.Y)));
        return rings;
    }

    static BarSeries BarsOf(Stack stack, OxyColor colour) => new()
    {
        Title = Plain(stack.Name),
        IsStacked = true,
        FillColor = colour,
        ItemsSource = stack.Values.Select(value => new BarItem(value)).ToList(),
    };

    /// <summary>Margins are wide, as a browser's font may be broader than the one that OxyPlot measures with.</summary>
    static PlotModel NewPlot()
    {
        var plot = new PlotModel
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            PlotAreaBorderColor = OxyColors.LightGray,
            Padding = new(36, 8, 24, 8),
            Background = OxyColors.White,
        };
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendPadding = 16,
            LegendItemSpacing = 36,
            LegendLineSpacing = 6,
        });
        return plot;
    }

    static Axis NewAxis(AxisPosition position, string title, bool isLog, IEnumerable<double> values)
    {
        Axis axis = isLog
            ? new LogarithmicAxis { MinorGridlineStyle = LineStyle.Dot }
            : new LinearAxis { MinimumPadding = 0.04, MaximumPadding = 0.04 };
        axis.Position = position;
        axis.Title = Plain(title);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 22 : 10;
        axis.LabelFormatter = value => Numerals.Number(value);
        if (!isLog) return axis;

        // Whole decades, so that there is always a label to read from.
        double[] positive = [.. values.Where(value => value > 0)];
        axis.Minimum = Math.Pow(10, Math.Ceiling(Math.Log10(positive.Min())) - 1);
        axis.Maximum = Math.Pow(10, Math.Floor(Math.Log10(positive.Max())) + 1);
        return axis;
    }

    /// <summary>OxyPlot escapes text for XML, but reads these as subscripts and superscripts.</summary>
    static string? Plain(string text)
    {
        if (text.Length == 0) return null;
        return text
            .Replace("_{", "_\u200b{", StringComparison.Ordinal)
            .Replace("^{", "^\u200b{", StringComparison.Ordinal);
    }

    static string Export(PlotModel plot, int height, Canvas canvas)
    {
        string svg = SvgExporter.ExportToString(plot, canvas.Width, height, isDocument: false);
        svg = ClipAroundText().Replace(svg, "<g>");
        string opening = $"<svg class=\"{canvas.Kind}\" viewBox=\"0 0 {canvas.Width} {height}\" ";
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("<svg ", opening, StringComparison.Ordinal)
            .Replace("id=\"clipPath", $"id=\"{canvas.Kind}{canvas.Number}clip", StringComparison.Ordinal)
            .Replace("url(#clipPath", $"url(#{canvas.Kind}{canvas.Number}clip", StringComparison.Ordinal);
    }

    /// <summary>OxyPlot cuts a legend off where it takes the text to end, too soon for a broader font.</summary>
    [GeneratedRegex("""<g clip-path="[^"]*">(?=\s*<text)""")]
    private static partial Regex ClipAroundText();
}
