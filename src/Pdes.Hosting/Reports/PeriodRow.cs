using System.Text.Json;

namespace Pdes.Hosting.Reports;

/// <summary>A measure of a place over one period, from a run or from its saved result.</summary>
sealed record PeriodRow(string Place, double From, double To, string Measure, Estimate Estimate)
{
    public bool IsDoubtful { get; private init; }

    public bool IsTime { get; private init; }

    public static PeriodRow Of(PeriodValue period) =>
        new(period.Place, period.From, period.To, period.Measure.Name, period.Measure.Estimate)
        {
            IsDoubtful = period.Measure.IsTrusted == false,
            IsTime = period.Measure.IsTime,
        };

    public static PeriodRow Of(JsonElement saved)
    {
        double from = saved.Get("from").GetDouble();
        double to = saved.Get("to").GetDouble();
        var estimate = new Estimate(saved.Figure("value"), saved.Figure("low"), saved.Figure("high"));
        return new(saved.Text("place"), from, to, saved.Text("measure"), estimate)
        {
            IsDoubtful = saved.IsTrusted() == false,
            IsTime = saved.IsTime(),
        };
    }
}
