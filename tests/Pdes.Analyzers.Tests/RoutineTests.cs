namespace Pdes.Analyzers.Tests;

public sealed class RoutineTests
{
    [TestCase("var seen = new List<int>(); await Hold(1); seen.Add(1);", "'seen' would have to be saved")]
    [TestCase("int[] sizes = [1, 2]; while (true) { Print($\"{sizes[0]}\"); await Hold(1); }", "'sizes'")]
    [TestCase("string name = $\"car {Now}\"; await Hold(1); Print(name);", "'name'")]
    [TestCase("var free = pools.Where(pool => pool.Free > 0); await Hold(1); free.Count();", "'free'")]
    [TestCase("try { await Hold(1); } catch (InterruptException why) { await Hold(1); Print(why.Message); }", "'why'")]
    [TestCase("Launch(Named($\"car {Now}\"));", "pass plain values")]
    [TestCase("var own = new Machine(); await Serve(own);", "pass plain values")]
    [TestCase("foreach (int size in Enumerable.Range(0, 3)) await Hold(size);", "for loop")]
    [TestCase("foreach (Pool pool in (IReadOnlyList<Pool>)pools.ToList()) await Hold(1);", "for loop")]
    [TestCase("int wanted = Pick(3); await orders.GetWhere(order => order == wanted);", "GetFor")]
    [TestCase("await Hold(1); int least = Pick(3); Print($\"{pools.Count(pool => pool.Free > least)}\");", "'least'")]
    [TestCase("Print($\"{Now} {await orders.Get()}\");", "Await into a local")]
    [TestCase("Launch(new Machine().Run());", "Make its class a struct")]
    public void A_new_object_that_outlives_an_await_is_found(string body, string text) =>
        Snippet.AssertOne(InRoutine(body), "PDES009", text);

    [TestCase("await Task.Delay(1);", "A routine awaits a Task")]
    [TestCase("await Task.Yield();", "A routine awaits a YieldAwaitable")]
    [TestCase("_ = Inner(); async Task Inner() => await Hold(1);", "Make this method return Routine")]
    public void Tasks_and_routines_do_not_mix(string body, string text) =>
        Snippet.AssertOne(InRoutine(body), "PDES010", text);

    [TestCase("Hold(1);")]
    [TestCase("Named(\"a\");")]
    [TestCase("_ = orders.Put(1);")]
    [TestCase("var taking = Take(pools[0]);")]
    [TestCase("Hold(1).Within(2);")]
    public void A_routine_that_is_never_started_is_found(string body) =>
        Snippet.AssertOne(InRoutine(body), "PDES011", "Put await before it");

    [TestCase("served++;", "'served'")]
    [TestCase("limit = 2;", "'limit'")]
    [TestCase("waits.Add(Now);", "'waits'")]
    [TestCase("machines[0].Parts++;", "'machines[0].Parts'")]
    [TestCase("foreach (Machine machine in machines) machine.Count();", "'machine'")]
    [TestCase("Globals.Seen = 1;", "'Globals.Seen'")]
    [TestCase("var least = machines.MinBy(machine => machine.Parts)!; least.Parts++;", "'least.Parts'")]
    public void A_change_to_the_model_is_found(string body, string text) =>
        Snippet.AssertOne(InRoutine(body), "PDES012", text);

    [TestCase("class Lathe { int parts; async Routine Run() { await RoutineModel.Hold(1); parts++; } }", "'parts'")]
    [TestCase("class Crew { static async Routine Mend(Machine broken) { broken.Parts = 0; } }", "'broken.Parts'")]
    public void So_is_one_that_a_helper_makes(string helper, string text) =>
        Snippet.AssertOne(InRoutine("", helper), "PDES012", text);

    [TestCase("await Hold(Random.Shared.NextDouble());", "Draw or Chance")]
    [TestCase("Console.WriteLine(Now);", "'Console.WriteLine'")]
    public void The_world_outside_is_found(string body, string text) =>
        Snippet.AssertOne(InRoutine(body), "PDES013", text);

    [TestCase("using var unit = await Take(pools[0]).Within(1); await Hold(5);")]
    [TestCase("using (await Take(pools[0]).Unless(Hold(1))) await Hold(5);")]
    [TestCase("await orders.Put(1).Within(1);")]
    public void A_time_out_that_is_never_looked_at_is_found(string body) =>
        Snippet.AssertOne(InRoutine(body), "PDES014", "goes on even if it got nothing");

    [TestCase("await Hold(5).Within(1); using var unit = await Take(pools[0]).Within(1); if (unit is null) return;")]
    [TestCase("var seen = new List<int> { 1 }; seen.Add(2); await Hold(seen.Count);")]
    [TestCase("while (true) { var seen = new List<int>(); seen.Add(1); await Hold(1); }")]
    [TestCase("var seen = new List<int>(); if (Chance(0.5)) { await Hold(1); return; } seen.Add(1);")]
    [TestCase("Pool best = pools.MinBy(pool => pool.Waiting)!; await Hold(1); using (await Take(best)) { }")]
    [TestCase("foreach (Machine machine in machines) await Serve(machine);")]
    [TestCase("foreach (double wait in waits) await Hold(wait);")]
    [TestCase("string name = \"car\"; await Hold(1); await Named(name); Launch(Named(\"van\"));")]
    [TestCase("await orders.GetWhere(order => order > limit);")]
    [TestCase("await orders.GetFor(3, (order, least) => order > least);")]
    [TestCase("int least = Pick(3); int free = pools.Count(pool => pool.Free > least); await Hold(free);")]
    [TestCase("try { await Hold(1); } catch (InterruptException why) { int cause = why.Cause; await Hold(cause); }")]
    [TestCase("var pause = Hold(1); await pause; isOpen.Value = !isOpen.Value;")]
    [TestCase("await TakeAny([pools[0], pools[1]], 1);")]
    public void What_is_sound_is_let_be(string body) => Assert.That(InRoutine(body), Is.Empty);

    static string[] InRoutine(string body, string helper = "") => Snippet.Warnings($$"""
        namespace Routines
        {
            using System.Linq;
            using System.Threading.Tasks;
            using Pdes.Routines;

            sealed class Machine { public int Parts; public void Count() => Parts++; public async Routine Run() { } }
            {{helper}}
            sealed class Plant(int limit) : RoutineModel
            {
                readonly Pool[] pools = [new("a", 1), new("b", 1)];
                readonly Store<int> orders = new("orders");
                readonly Variable<bool> isOpen = new();
                readonly Machine[] machines = [new()];
                readonly List<double> waits = [];
                int served;

                protected override async Routine Start() { {{body}} }
                async Routine Named(string name) { await Hold(1); Print(name); }
                async Routine Serve(Machine machine) => await Hold(machine.Parts);
            }
        }
        """);
}
