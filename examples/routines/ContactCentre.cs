using Pdes.Modeling;
using Pdes.Routines;

/// <summary>
/// Callers need a skill. They take a specialist if one is free, or else a generalist, and may hang up.
/// </summary>
sealed class ContactCentre(ScenarioKeys keys) : RoutineModel
{
    readonly Pool sales = keys.Pool("sales"), support = keys.Pool("support"), generalists = keys.Pool("generalists");
    readonly Arrivals calls = keys.Arrivals("calls");
    readonly Duration talk = keys.Duration("talk"), patience = keys.Duration("patience");
    readonly double salesShare = keys.Number("sales_share", max: 1), goal = keys.Time("answer_within");
    readonly Share inTime = new("answered_in_time"), hangUps = new("hang_up_probability");

    protected override async Routine Start()
    {
        while (true)
        {
            await Hold(calls);
            Launch(Caller(Chance(salesShare) ? sales : support));
        }
    }

    async Routine Caller(Pool specialists)
    {
        double rang = Now;
        using var agent = await TakeAny(specialists, generalists).Within(patience);
        inTime.Observe(agent is not null && Now - rang <= goal);
        hangUps.Observe(agent is null);
        if (agent is not null) await Hold(talk);
    }
}
