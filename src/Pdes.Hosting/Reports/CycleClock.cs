using System.Globalization;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>Names the times within a cycle: as a clock does, such as "8h30", if the cycle has hours.</summary>
sealed class CycleClock(double length, TimeFormat times)
{
    const int Minute = 60, Hour = 3600, Day = 86_400;
    const int MostMarks = 12;

    // So that a cycle of one hour runs to 60min, and one of a day to 24h.
    const double FewestUnits = 2.5;

    static readonly double[] ClockSteps =
        [15 * Minute, 30 * Minute, Hour, 2 * Hour, 3 * Hour, 6 * Hour, 12 * Hour, Day, 2 * Day, 7 * Day];

    readonly Scale scale = times.ScaleFor(length / FewestUnits);

    public Ruler Axis => new("time within the cycle", length, Step, Text);

    /// <summary>The distance between the marks of the axis.</summary>
    double Step
    {
        get
        {
            double least = length / MostMarks;
            if (HasHours && least <= ClockSteps[^1]) return Array.Find(ClockSteps, step => step >= least);
            double decade = scale.Size * Math.Pow(10, Math.Floor(Math.Log10(least / scale.Size)));
            return Array.Find([decade, 2 * decade, 5 * decade, 10 * decade], step => step >= least);
        }
    }

    bool HasHours => scale.Size >= Hour;

    public string Text(double time)
    {
        bool isOnTheClock = HasHours && time % Minute == 0;
        if (!isOnTheClock) return Numerals.Number(time / scale.Size) + scale.Name;
        double days = scale.Size == Day ? Math.Floor(time / Day) : 0;
        double rest = time - days * Day;
        string hours = Hours(TimeSpan.FromSeconds(rest));
        if (scale.Size < Day) return hours;
        return rest == 0 ? $"{Numerals.Count(days)}d" : $"{Numerals.Count(days)}d {hours}";
    }

    static string Hours(TimeSpan time) => time.Minutes == 0
        ? string.Create(CultureInfo.InvariantCulture, $"{(int)time.TotalHours}h")
        : string.Create(CultureInfo.InvariantCulture, $"{(int)time.TotalHours}h{time.Minutes:00}");
}
