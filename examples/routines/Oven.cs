using Pdes.Modeling;
using Pdes.Routines;

/// <summary>
/// An oven bakes trays of one recipe together. It takes the oldest tray's recipe, waits a while for more of that, and
/// needs a set-up whenever the recipe changes.
/// </summary>
sealed class Oven(ScenarioKeys keys) : RoutineModel
{
    readonly int recipes = (int)keys.Whole("recipes", 1, 1000), room = (int)keys.Whole("room", 1, 1000);
    readonly Duration gap = keys.Duration("gap"), setUp = keys.Duration("set_up"), bake = keys.Duration("bake");
    readonly double loading = keys.Time("loading");
    readonly Store<int> trays = new("trays");
    readonly Measure load = new("trays_in_batch");
    readonly Counter setUps = new("set_ups");

    protected override async Routine Start()
    {
        Launch(Bake());
        while (true)
        {
            await Hold(gap);
            await trays.Put(Pick(recipes));
        }
    }

    async Routine Bake()
    {
        int last = 0;
        while (true)
        {
            int recipe = await trays.Get(), loaded = 1;
            if (recipe != last)
            {
                setUps.Add();
                await Hold(setUp);
            }

            double closes = Now + loading;
            while (loaded < room && await TrayOf(recipe).Within(closes - Now) is not null) loaded++;
            load.Observe(loaded);
            await Hold(bake);
            last = recipe;
        }
    }

    Routine<int> TrayOf(int recipe) => trays.GetFor(recipe, (tray, wanted) => tray == wanted);
}
