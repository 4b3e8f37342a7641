using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;

namespace Pdes.Routines.Tests;

public sealed class TheoryTests
{
    [Test]
    public void Two_desks_meet_Erlangs_formula()
    {
        const double Waits = 32.0 / 45, Drain = 2 / 1.6 - 1;
        RunResult result = Examples.Run("mm2");
        Theory.Meets(result["desks.wait_probability"], Waits, 0.01);
        Theory.Meets(result["desks.mean_wait"], Waits / Drain, 0.04);
        Theory.Meets(result["desks.mean_queue"], Waits / Drain, 0.04);
        Theory.Meets(result["desks.utilization"], 0.8, 0.01);
        Assert.That(result.Value("desks.wait_p95"), Is.EqualTo(Math.Log(Waits / 0.05) / Drain).Within(4).Percent);
    }

    [Test]
    public void A_ward_with_beds_to_spare_and_one_doctor_meets_Pollaczek_and_Khinchine()
    {
        RunResult result = Examples.Run("ward", "beds=unlimited", "doctors=1", "gap.mean=40min", "end=20000d");
        const double Wait = 0.5 / (1 - 0.5) * (1 + 0.5 * 0.5) / 2 * 20;
        Theory.Meets(result["wait_for_doctor"], Wait * 60, 0.03);
        Theory.Meets(result["beds.mean_in_use"], (Wait + 20 + 100) / 40, 0.01);
        Theory.Meets(result["nurses.utilization"], 0.5 / 3, 0.01);
    }

    [Test]
    public void The_machine_shop_meets_the_machine_repair_formula()
    {
        // The mechanic drops a chore at once, so repairs see one free server.
        double weight = 1, weights = 1;
        for (int broken = 1; broken <= 10; broken++) weights += weight *= (11 - broken) * 30.0 / 300;
        double idle = 1 / weights;
        RunResult result = Examples.Run("machines");
        Theory.Meets(result["parts.rate"], (1 - idle) * 300 / 30 / 10, 0.01);
        Theory.Meets(result["chores.rate"], idle / 30, 0.05);
    }

    [Test]
    public void A_centre_with_only_generalists_meets_Erlang_A()
    {
        const double Calls = 1.0 / 30, Talk = 300, Patience = 180, Agents = 10;
        double weight = 1, weights = 1, queued = 0;
        for (int present = 1; present < 200; present++)
        {
            weights += weight *= Calls / (Math.Min(present, Agents) / Talk + Math.Max(0, present - Agents) / Patience);
            queued += weight * Math.Max(0, present - Agents);
        }

        RunResult result = Examples.Run(
            "contact-centre", "sales=0", "support=0", "generalists=10", "calls={dist='exponential', mean='30s'}",
            "talk={dist='exponential', mean='5min'}", "end=200d");
        Theory.Meets(result["hang_up_probability"], queued / weights / Patience / Calls, 0.03);
        Theory.Meets(result["generalists.give_up_probability"], queued / weights / Patience / Calls, 0.03);
    }

    [Test]
    public void Rates_by_the_hour_bring_their_calls() => Assert.That(
        Examples.Run("contact-centre", "end=101d").Value("answered_in_time.count"),
        Is.EqualTo(100 * 12 * (90 + 160)).Within(0.7).Percent);

    [Test]
    public void An_oven_with_one_place_and_one_recipe_is_one_server()
    {
        RunResult result = Examples.Run("oven", "recipes=1", "room=1", "gap.mean=80", "end=2e7");
        const double MeanSquare = 40 * 40 + 10.0 * 10 / 12, Wait = MeanSquare / 80 / (2 * (1 - 0.5));
        Assert.That(result.Value("trays_in_batch.p95"), Is.EqualTo(1));
        Theory.Meets(result["trays.mean_stay"], Wait, 0.03);
        Theory.Meets(result["trays.mean_items"], Wait / 80, 0.03);
    }

    [Test]
    public void A_tank_that_is_filled_at_once_falls_in_even_steps()
    {
        // It holds 5000, 4960 and so on down to 1200, each for one gap.
        RunResult result = Examples.Run("fuel", "litres=40", "tanker_drive=0", "pumps=unlimited", "end=200d");
        Theory.Meets(result["tank.mean_level"], (5000 + 1200) / 2.0, 0.01);
        Assert.That(result.Value("tank.put.served") * 96, Is.EqualTo(result.Value("tank.get.served")).Within(96));
    }

    [Test]
    public void A_region_loses_no_patient()
    {
        RunResult result = Examples.Run("region", "sites=16");
        Theory.Meets(result["doctors.utilization"], 20.0 / 15 / 2, 0.01);
        Assert.That(result.Value("transferred"), Is.InRange(0.09, 0.13));
    }

    [Test]
    public void Two_unlike_wards_share_their_patients()
    {
        RunResult result = Examples.Run("two-wards");
        Assert.That(result.Value("south.doctors.served"), Is.GreaterThan(1.2 * result.Value("north.doctors.served")));
        Theory.Meets(result["doctors.mean_in_use"], 20.0 / 15, 0.01);
    }

    [Test]
    public void Splitting_finds_a_rare_loss()
    {
        RunResult result =
            Runs.Run(_ => new SmallRoom(places: 30), 4e5, new(new SplittingProtocol(), Ranks: 2), "tick = 1e-6");
        Theory.Meets(result["loss_probability"], Math.Pow(0.5, 31) / (1 - Math.Pow(0.5, 31)), 0.5);
    }

    [Test]
    public void Repeated_runs_give_the_mean_of_a_short_span()
    {
        // With room for one, the chance of being busy at time t is (1 - exp(-3t / 2)) / 3.
        var repeated = new ReplicationsProtocol { Repeat = 40_000 };
        RunResult result = Runs.Run(_ => new SmallRoom(places: 1), 2, new(repeated, Ranks: 2), "tick = 1e-6");
        double busy = (2 - (1 - Math.Exp(-3)) / 1.5) / 3;
        Theory.Meets(result["server.mean_in_use"], busy / 2, 0.03);
        Theory.Meets(result["customers.per_run"], 1, 0.02);
    }

    /// <summary>One server at a load of a half, which turns away those who find its places full.</summary>
    sealed class SmallRoom(int places) : RoutineModel
    {
        readonly Pool server = new("server", 1);
        readonly Share lost = new("loss_probability");
        readonly Counter customers = new("customers");

        protected override async Routine Start()
        {
            while (true)
            {
                await Hold(Exponential(2));
                customers.Add();
                lost.Observe(Importance() == places);
                if (Importance() < places) Launch(Customer());
            }
        }

        protected override double Importance() => server.InUse + server.Waiting;

        async Routine Customer()
        {
            using (await Take(server)) await Hold(Exponential(1));
        }
    }
}
