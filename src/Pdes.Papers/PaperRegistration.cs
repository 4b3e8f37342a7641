using Pdes.Hosting;

namespace Pdes.Papers;

public static class PaperRegistration
{
    /// <summary>Adds the <c>reproduce</c> command. It needs the built-in models and examples.</summary>
    public static Simulator AddPapers(this Simulator simulator)
    {
        simulator.Papers.AddRange(
        [
            new("mcgough-mitrani", "McGough and Mitrani: an ATM switch by relaxation", McGoughMitrani.Run),
            new("rizvi", "Rizvi: the cost of null messages", Rizvi.Run),
            new("chen-szymanski", "Chen and Szymanski: lookback in a closed queueing network", ChenSzymanski.Run),
            new("wang-abrams", "Wang and Abrams: recurrent states", WangAbrams.Run),
            new("ziganurova-shchur", "Ziganurova and Shchur: the time horizon", ZiganurovaShchur.Run),
        ]);
        return simulator;
    }

    internal static Modeling.Estimate Estimate(this Result result, string metric) => result.Find(metric)!.Estimate;

    internal static double Value(this Result result, string metric) => result.Estimate(metric).Value ?? double.NaN;

    internal static double Seconds(this Lab lab, string example, string keys, string protocol, int? ranks = null) =>
        lab.MedianRun(example, keys, protocol, ranks).Engine.RunSeconds;

    /// <summary>The middle one of three runs by wall time, as one may meet a slow spell of the machine.</summary>
    internal static Result MedianRun(this Lab lab, string example, string keys, string protocol, int? ranks = null)
    {
        Result Once() => lab.Run(example, keys, Protocols.Named(protocol), ranks);
        Result[] runs = [Once(), Once(), Once()];
        return runs.OrderBy(run => run.Engine.RunSeconds).ElementAt(1);
    }
}
