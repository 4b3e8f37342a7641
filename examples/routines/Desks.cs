using Pdes.Modeling;
using Pdes.Routines;

/// <summary>Customers queue for one of several desks. The pool reports their waits.</summary>
sealed class Desks(ScenarioKeys keys) : RoutineModel
{
    readonly Pool desks = keys.Pool("desks");
    readonly Duration gap = keys.Duration("gap"), service = keys.Duration("service");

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
        using (await Take(desks)) await Hold(service);
    }
}
