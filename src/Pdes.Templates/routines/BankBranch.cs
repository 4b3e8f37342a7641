using Pdes.Modeling;
using Pdes.Routines;

/// <summary>Customers wait for a teller, and leave if that takes too long.</summary>
sealed class BankBranch(ScenarioKeys keys) : RoutineModel
{
    readonly Pool tellers = keys.Pool("tellers");
    readonly Duration gap = keys.Duration("gap"), service = keys.Duration("service");
    readonly Duration patience = keys.Duration("patience");
    readonly Measure visit = Measure.OfTime("visit");

    protected override async Routine Start()
    {
        while (true)
        {
            await Hold(gap);
            Launch(Customer());
        }
    }

    async Routine Customer()
    {
        double arrived = Now;
        using var teller = await Take(tellers).Within(patience);
        if (teller is null) return;
        await Hold(service);
        visit.Observe(Now - arrived);
    }
}
