using System.Globalization;

namespace Pdes.Testing;

/// <summary>Sources that are on for 60 and off for 140 on average, with a cell every 2 while on, as in atm-8.</summary>
/// <param name="Phases">Of the Erlang law of a burst.</param>
sealed record OnOffTrace(int Sources, int Phases = 1, bool HasConstantGaps = false)
{
    const double On = 60, Off = 140, Gap = 2;

    /// <summary>A time and a size in each line, and about so many lines.</summary>
    public string Text(int rows, int seed)
    {
        var random = new Random(seed);
        double end = rows * Gap * (On + Off) / On / Sources;
        IEnumerable<double> times = Enumerable.Range(0, Sources).SelectMany(_ => Times(random, end)).Order();
        string LineAt(double time) =>
            string.Create(CultureInfo.InvariantCulture, $"{time:0.000000},{random.Next(1, 200)}\n");
        return string.Concat(times.Select(LineAt));
    }

    IEnumerable<double> Times(Random random, double end)
    {
        double Draw(double mean) => -mean * Math.Log(1 - random.NextDouble());
        double now = 0, untilCell = Gap * random.NextDouble();
        while (now < end)
        {
            now += Draw(Off);
            double burstEnd = now + Enumerable.Range(0, Phases).Sum(_ => Draw(On / Phases));
            for (; now + untilCell < Math.Min(burstEnd, end); untilCell = HasConstantGaps ? Gap : Draw(Gap))
                yield return now += untilCell;
            untilCell -= burstEnd - now;
            now = burstEnd;
        }
    }
}
