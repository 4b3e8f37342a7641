using Pdes.Modeling;
using Pdes.Routines;

/// <summary>Many wards. A patient who finds no free bed is taken to another ward, and waits there if need be.</summary>
sealed class Region(ScenarioKeys keys) : RoutineModel
{
    readonly Pool beds = keys.Pool("beds"), doctors = keys.Pool("doctors"), nurses = keys.Pool("nurses");
    readonly Duration gap = keys.Duration("gap"), consult = keys.Duration("consult"), stay = keys.Duration("recovery");
    readonly Route ambulance = new(keys.Duration("transfer"));
    readonly Measure wait = Measure.OfTime("wait_for_doctor");
    readonly Share transfers = new("transferred");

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
        transfers.Observe(beds.Free == 0);
        if (beds.Free == 0) await ambulance.To((Site + 1 + Pick(SiteCount - 1)) % SiteCount);
        using var bed = await Take(beds);
        using (await Take(doctors, nurses))
        {
            wait.Observe(Now - arrived);
            await Hold(consult);
        }

        await Hold(stay);
    }
}
