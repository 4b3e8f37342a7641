using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Topologies;

/// <summary>Reads the keys of a port, at the top level or on a link.</summary>
sealed class PortKeys(Catalog schedulers)
{
    public static readonly string[] AqmNames = ["none", "red", "codel"];

    /// <summary>Light in glass takes so long for a km.</summary>
    public const double SecondsPerKm = 5e-6;

    const double MostShareRatio = 1e6;

    public Catalog Schedulers => schedulers;

    public static Aqm? UsualAqm(string name) => name switch
    {
        "red" => new RedRules(),
        "codel" => new CodelRules(),
        _ => null,
    };

    public PortRules Defaults(ScenarioKeys keys) => Read(keys, new(schedulers.BuiltIn(PortRules.Fifo)!));

    /// <summary>What a link writes, over the rules that it had.</summary>
    public PortRules OfLink(ScenarioKeys keys, PortRules rules)
    {
        if (keys.Has("length")) rules = rules with { Delay = keys.Number("length") * SecondsPerKm };
        if (keys.Has("weight")) rules = rules with { Weight = keys.Number("weight") };
        return Read(keys, rules);
    }

    /// <summary>No search can tell more than three or four digits of it.</summary>
    static double ReadRate(ScenarioKeys keys)
    {
        double rate = keys.BitRate("rate");
        keys.SizeInSteps("rate", (long)double.Exp10(Math.Clamp(Math.Floor(Math.Log10(rate)) - 3, 0, 15)));
        return rate;
    }

    static Limit ReadLimit(ScenarioKeys keys, string key) => keys.Is(key, "unlimited")
        ? Limit.None
        : new(keys.Bytes(key, min: 1), problem => Refuse(keys, key, problem))
        {
            SizeInSteps = step => keys.SizeInSteps(key, step),
        };

    static void Refuse(ScenarioKeys keys, string key, string problem)
    {
        if (!keys.IsRefused(key)) keys.Reject(key, problem);
    }

    static Shares ReadShares(ScenarioKeys keys)
    {
        double[] weights = keys.Numbers("weights", 0, double.MaxValue);
        double least = weights.Min();
        if (weights.Max() > MostShareRatio * least || least == 0)
            keys.Reject("weights", "must be above 0, and within a factor of a million of each other");
        return new(Array.ConvertAll(weights, weight => weight / least), problem => keys.Reject("weights", problem));
    }

    static Aqm? ReadAqm(ScenarioKeys keys) => UsualAqm(AqmNames[keys.Choice("kind", AqmNames)]) switch
    {
        RedRules usual => ReadRed(keys, usual),
        CodelRules usual => ReadCodel(keys, usual),
        _ => null,
    };

    static CodelRules ReadCodel(ScenarioKeys keys, CodelRules usual)
    {
        double target = keys.Has("target") ? keys.PositiveTime("target") : usual.Target;
        double interval = keys.Has("interval") ? keys.PositiveTime("interval") : usual.Interval;
        if (target >= interval) keys.Warn($"CoDel's target of {target:G4} s is no shorter than its interval.");
        return new(target, interval);
    }

    static RedRules ReadRed(ScenarioKeys keys, RedRules usual)
    {
        long? min = keys.Has("min") ? keys.Bytes("min", min: 1) : null;
        long? max = keys.Has("max") ? keys.Bytes("max", min: 1 + min ?? 3) : null;
        double probability = keys.Number("probability", 0, 1, usual.Probability);
        return new(min, max, probability, keys.Number("weight", 1e-9, 1, usual.Weight));
    }

    PortRules Read(ScenarioKeys keys, PortRules rules) => rules with
    {
        Rate = keys.Has("rate") ? ReadRate(keys) : rules.Rate,
        Delay = keys.Has("delay") ? keys.Time("delay") : rules.Delay,
        Buffer = keys.Has("buffer") ? ReadLimit(keys, "buffer") : rules.Buffer,
        SharedBuffer = keys.Has("shared_buffer") ? ReadLimit(keys, "shared_buffer") : rules.SharedBuffer,
        Alpha = keys.Has("alpha") ? keys.NumberAbove("alpha", 0) : rules.Alpha,
        Ecn = keys.Has("ecn") ? ReadThreshold(keys) : rules.Ecn,
        Scheduler = keys.Has("scheduler") ? schedulers.Read(keys, "scheduler") : rules.Scheduler,
        Shares = keys.Has("weights") ? ReadShares(keys) : rules.Shares,
        Aqm = keys.Has("aqm") ? ReadAqm(keys.Table("aqm", "kind")) : rules.Aqm,
    };

    static long ReadThreshold(ScenarioKeys keys) => keys.Is("ecn", "none") ? PortRules.Unlimited : keys.Bytes("ecn");
}
