using Pdes.Modeling;
using Pdes.Routines;

/// <summary>A patient needs a bed, then a doctor and a nurse together, and keeps the bed to recover.</summary>
sealed class Ward(ScenarioKeys keys) : RoutineModel
{
    readonly Pool beds = keys.Pool("beds"), doctors = keys.Pool("doctors"), nurses = keys.Pool("nurses");
    readonly Duration gap = keys.Duration("gap"), consult = keys.Duration("consult"), stay = keys.Duration("recovery");
    readonly Measure wait = Measure.OfTime("wait_for_doctor");

    protected override async Routine Start()
    {
        while (true)
        {
            await Hold(gap);
            Launch(Patient());
        }
    }

    async Routine Patient()
    {
        double arrived = Now;
        using var bed = await Take(beds);
        using (await Take(doctors, nurses))
        {
            wait.Observe(Now - arrived);
            await Hold(consult);
        }

        await Hold(stay);
    }
}
