using static Pdes.Wording.Numerals;

namespace Pdes.Engines.Splitting;

/// <param name="Gain">Over plain simulation; null if the aim was not split, or too little was seen.</param>
sealed record AimOutcome(Calibration Pilot, double? Gain)
{
    public double[] Thresholds => Pilot.Verdict == Verdict.Split ? Pilot.Levels.Thresholds : [];
}

/// <summary>The levels of a run and what they gained.</summary>
sealed record SplittingFindings(AimOutcome[] Aims, long PathTicks, long WarmupTicks) : Findings
{
    public override bool BearsOnAnswer => true;

    public override IEnumerable<string> Describe(Figures figures, TimeScale time)
    {
        foreach (AimOutcome aim in Aims.Where(aim => aim.Thresholds.Length > 0))
        {
            string where = aim.Pilot.Aim.Name.Length == 0 ? "" : $" at {aim.Pilot.Aim.Name}";
            string gain = aim.Gain is { } factor ? $", a gain of about {Roughly(factor)} over plain simulation" : "";
            yield return $"splitting{where}: {aim.Thresholds.Length} levels{gain}";
        }

        yield return $"each main path runs for {Number(time.ToTime(PathTicks))} "
            + $"after a warm-up of {Number(time.ToTime(WarmupTicks))}; counts are of plain paths as long";
    }
}
