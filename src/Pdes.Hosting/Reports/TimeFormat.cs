namespace Pdes.Hosting.Reports;

/// <summary>How a scenario's times are shown: with a unit that suits each, or plain if it used none.</summary>
/// <param name="Finest">The finest unit to show; null for plain numbers.</param>
sealed record TimeFormat(TimeUnit? Finest)
{
    /// <summary>The largest unit of which the longest of some times holds at least one.</summary>
    public Scale ScaleFor(params IEnumerable<double?> times)
    {
        if (Finest is null) return Scale.Plain;
        double longest = times.Select(time => Math.Abs(time ?? 0)).DefaultIfEmpty().Max();
        TimeUnit fitting = TimeUnit.All.LastOrDefault(unit => (double)unit.Seconds <= longest) ?? Finest;
        if (fitting.Seconds < Finest.Seconds) fitting = Finest;
        if (longest == 0) fitting = TimeUnit.Second;
        return new((double)fitting.Seconds, fitting.Name);
    }

    public string Text(double? time) => ScaleFor(time).Text(time);
}
