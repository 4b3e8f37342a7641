using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Pdes.Hosting.Documents;

static partial class Svg
{
    const int StepsHeight = 300;
    const byte BandOpacity = 55;

    public static string? Of(StepChart chart, Canvas canvas)
    {
        Point[] all = [.. chart.Stairs.SelectMany(stairs => stairs.Steps).Select(step => step.Level)];
        if (all.Length == 0) return null;

        PlotModel plot = NewPlot();
        Axis xAxis = NewAxis(AxisPosition.Bottom, chart.X.Label, isLog: false, []);
        xAxis.Minimum = 0;
        xAxis.Maximum = chart.X.Length;
        xAxis.MajorStep = chart.X.Step * (canvas.IsNarrow ? 3 : 1);
        xAxis.MinorStep = chart.X.Step / 2;
        xAxis.LabelFormatter = chart.X.Text;
        Axis yAxis = NewAxis(AxisPosition.Left, chart.YLabel, isLog: false, []);
        if (all.SelectMany(Heights).Min() >= 0) yAxis.Minimum = 0;
        plot.Axes.Add(xAxis);
        plot.Axes.Add(yAxis);
        foreach (Stairs stairs in chart.Stairs)
        {
            OxyColor colour = Colours[stairs.Colour % Colours.Length];
            plot.Series.Add(BandOf(stairs, colour));
            plot.Series.Add(LineOf(stairs, colour));
        }

        LineSeries rings = RingsAround(all.Where(point => point.IsDoubtful));
        rings.MarkerSize = 4;
        rings.MarkerStrokeThickness = 1;
        if (rings.Points.Count > 0) plot.Series.Add(rings);
        AddGoals(plot, chart.Goals, from: 0, chart.X.Length);
        return Export(plot, StepsHeight + FitLegend(plot, canvas), canvas);
    }

    /// <summary>It breaks where a period has no value.</summary>
    static LineSeries LineOf(Stairs stairs, OxyColor colour)
    {
        // By default OxyPlot skips short segments, and a small step would become a slope.
        var line = new LineSeries { Title = Plain(Shortened(stairs.Name)), Color = colour, MinimumSegmentLength = 0 };
        double? reached = null;
        foreach (Step step in stairs.Steps.OrderBy(step => step.From))
        {
            if (reached is { } end && end != step.From) line.Points.Add(DataPoint.Undefined);
            line.Points.AddRange([new(step.From, step.Level.Y), new(step.To, step.Level.Y)]);
            reached = step.To;
        }

        return line;
    }

    static RectangleBarSeries BandOf(Stairs stairs, OxyColor colour)
    {
        var band = new RectangleBarSeries
        {
            FillColor = OxyColor.FromAColor(BandOpacity, colour),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach (Step step in stairs.Steps)
            if (step.Level is { Low: { } low, High: { } high }) band.Items.Add(new(step.From, low, step.To, high));
        return band;
    }
}
