using Pdes.Modeling;
using Pdes.Routines;

/// <summary>Machines make parts until they break. The mechanic drops any chore to repair one.</summary>
sealed class MachineShop(ScenarioKeys keys) : RoutineModel
{
    readonly long machines = keys.Whole("machines", 1, 100_000);
    readonly Pool mechanics = keys.Pool("mechanics", preemptive: true);
    readonly Duration part = keys.Duration("part"), uptime = keys.Duration("uptime");
    readonly Duration repair = keys.Duration("repair"), chore = keys.Duration("chore");
    readonly Counter parts = new("parts"), chores = new("chores");

    protected override async Routine Start()
    {
        for (int machine = 0; machine < machines; machine++) Launch(Machine());
        while (true) await Chore();
    }

    async Routine Machine()
    {
        Launch(Wear(Self));
        while (true)
        {
            double due = Now + Draw(part);
            while (!await Try(HoldUntil(due)))
            {
                double left = due - Now;
                using (await Take(mechanics, priority: 1)) await Hold(repair);
                due = Now + left;
                Launch(Wear(Self));
            }

            parts.Add();
        }
    }

    async Routine Wear(Entity machine)
    {
        await Hold(uptime);
        machine.Interrupt();
    }

    async Routine Chore()
    {
        for (double left = Draw(chore); left > 0;)
        {
            using var mechanic = await Take(mechanics, priority: 2);
            double began = Now;
            left = await Try(Hold(left)) ? 0 : left - (Now - began);
        }

        chores.Add();
    }
}
