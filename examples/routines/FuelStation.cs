using Pdes.Modeling;
using Pdes.Routines;

/// <summary>Cars draw on one tank. The car that leaves it low calls a tanker, unless one is on its way.</summary>
sealed class FuelStation(ScenarioKeys keys) : RoutineModel
{
    readonly Pool pumps = keys.Pool("pumps");
    readonly Container tank = keys.Container("tank");
    readonly Duration gap = keys.Duration("gap"), drive = keys.Duration("tanker_drive");
    readonly Distribution litres = keys.Law("litres");
    readonly double low = keys.Number("reorder_at"), timePerLitre = keys.Time("time_per_litre");
    readonly Variable<Entity> tanker = new();

    protected override async Routine Start()
    {
        while (true)
        {
            await Hold(gap);
            Launch(Car(Draw(litres)));
        }
    }

    async Routine Car(double wanted)
    {
        using var pump = await Take(pumps);
        await tank.Get(wanted);
        if (tank.Level < low && tanker.Value.HasEnded) tanker.Value = Launch(Tanker());
        await Hold(wanted * timePerLitre);
    }

    async Routine Tanker()
    {
        await Hold(drive);
        await tank.Put(tank.Capacity - tank.Level);
    }
}
