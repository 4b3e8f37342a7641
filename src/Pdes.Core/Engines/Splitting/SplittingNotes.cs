using static Pdes.Wording.Numerals;

namespace Pdes.Engines.Splitting;

/// <summary>Tells the user where splitting did not do what they may expect of it.</summary>
static class SplittingNotes
{
    const double LittleGain = 10;

    public static IEnumerable<string> Of(AimOutcome[] outcomes, string[] unsought, long cutPaths)
    {
        foreach ((Calibration pilot, double? gain) in outcomes)
            if (OnAim(pilot, gain) is { } note) yield return note;

        if (unsought.Length > 0)
        {
            yield return $"Splitting left out {unsought.Length} more rare events, such as that at {unsought[0]}. "
                + "Name a metric of one with --precision-of to seek it alone.";
        }

        if (cutPaths > 0)
        {
            yield return $"The copies of {Count(cutPaths)} main paths multiplied out of hand and were cut short, so "
                + "the rare events may be more common than shown. The importance misses something that lasts, or the "
                + "model has no steady state.";
        }
    }

    static string? OnAim(Calibration pilot, double? gain)
    {
        const string Plain = "so this is plain simulation";
        const string Causes =
            "That is usual with heavy tails, fixed times or transit delays, and where the event is not very rare.";
        string where = pilot.Aim.Name.Length == 0 ? "here" : $"at {pilot.Aim.Name}";
        return pilot.Verdict switch
        {
            Verdict.Split when gain < LittleGain =>
                $"Splitting gains little {where}: a factor of about {gain:0.#} over plain simulation. {Causes}",
            Verdict.GainsLittle => $"Splitting gains little {where}, {Plain}. {Causes}",
            Verdict.NotRare => $"Splitting gains little {where}, as nothing is rare enough to need it, {Plain}.",
            Verdict.NeverSeen => $"Splitting gains nothing {where}, {Plain}. Its pilot reached states with a chance of "
                + $"about {Rarity.ChanceOf(pilot.Levels.Top):0e0} and did not find the rare event. That may be "
                + "impossible or rarer still, or come in a way that the importance does not foresee.",
            Verdict.Unsettled => $"Splitting gains nothing {where}, {Plain}: the model had not settled in its pilot. "
                + "It may be overloaded, or have a very long memory, as it has if some duration is far the longest.",
            Verdict.Stopped => "The run was stopped in the pilot of splitting, before any path had begun.",
            _ => null,
        };
    }
}
