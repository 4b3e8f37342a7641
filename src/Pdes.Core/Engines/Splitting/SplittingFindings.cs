using System.Text.Json;
using Pdes.Contract;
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
    public override string Name => "splitting";

    public override bool BearsOnAnswer => true;

    public override void WriteFields(Utf8JsonWriter json, Figures figures, TimeScale time)
    {
        json.WriteNumber("path_time", time.ToTime(PathTicks));
        json.WriteNumber("path_warmup", time.ToTime(WarmupTicks));
        json.WriteObjects("targets", Aims, aim =>
        {
            json.WriteString("name", aim.Pilot.Aim.Name);
            json.WriteString("verdict", Names.Snake(aim.Pilot.Verdict));
            if (aim.Gain is { } gain && double.IsFinite(gain)) json.WriteNumber("gain", gain);
            else json.WriteNull("gain");
            json.WriteObjects("levels", Enumerable.Range(1, aim.Thresholds.Length), level =>
            {
                json.WriteNumber("importance", aim.Thresholds[level - 1]);
                json.WriteNumber("chance", Rarity.ChanceOf(level));
            });
        });
    }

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
