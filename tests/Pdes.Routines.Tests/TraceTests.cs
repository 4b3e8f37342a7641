using System.Text.Json.Nodes;
using static Pdes.Routines.RoutineModel;

namespace Pdes.Routines.Tests;

public sealed class TraceTests
{
    [Test]
    public void The_trace_tells_an_entitys_story() => Assert.That(
        RowsOf("traced = { entity = 3 }"),
        Is.EqualTo(new[]
        {
            "time,site,entity,branch,routine,event,part,amount,level,waiting",
            "1,0,3,0,Sketch.Use,starts,,,,",
            "1,0,3,0,Sketch.Use,waits,pens,1,1,1",
            "4,0,3,0,Sketch.Use,takes,pens,1,1,0",
            "4,0,3,0,Sketch.Use,holds,,2.5,,",
            "6.5,0,3,0,Sketch.Use,goes_on,,,,",
            "6.5,0,3,0,Sketch.Use,gives_back,pens,1,0,0",
            "6.5,0,3,0,Sketch.Use,ends,,,,",
        }));

    [Test]
    public void It_can_be_cut_to_a_span() =>
        Assert.That(RowsOf("traced = { from = 2, to = 4 }").Skip(1), Is.Not.Empty.And.All.StartsWith("4,"));

    [Test]
    public void The_timeline_has_a_slice_for_each_call_wait_and_grant()
    {
        using var scratch = new Scratch();
        Runs.Record(() => Sketch.Load(TwoUsers), new(), scratch.Folder);
        JsonNode[] events = [.. EventsIn(scratch).Where(one => (long)one["tid"]! == 3 && $"{one["ph"]}" != "M")];
        Assert.That(
            events.Select(one => $"{one["ph"]} {one["name"]} {(double)one["ts"]! / 1e6} {(double?)one["dur"] / 1e6}"),
            Is.EquivalentTo(
                new[] { "X Sketch.Use 1 5.5", "X wait for pens 1 3", "X hold 4 2.5", "b pens 4 ", "e pens 6.5 " }));
    }

    [Test]
    public void That_of_a_random_program_is_the_same_on_any_ranks_and_its_slices_nest([Range(1, 3)] int seed)
    {
        using Scratch alone = new(), together = new();
        Programs.Playbook book = new Programs.Playwright(seed).Write(sites: 4);
        Model Load() => Runs.Load(
            keys => new Programs.PlayedModel(keys, book, prints: false), 100, $"{Programs.Playbook.Scenario}sites = 4");
        Runs.Record(Load, new(), alone.Folder);
        Runs.Record(Load, new(Contract.Protocol.TimeWarp, Ranks: 3, DelaySeed: seed), together.Folder);
        foreach (string file in (string[])["records/trace.csv", "records/trace.json"])
            Assert.That(File.ReadAllText(together[file]), Is.EqualTo(File.ReadAllText(alone[file])));

        JsonNode[] events = EventsIn(alone);
        Assert.That(
            events.Count(one => $"{one["ph"]}" == "b"),
            Is.Positive.And.EqualTo(events.Count(one => $"{one["ph"]}" == "e")));
        foreach (var track in events.Where(one => $"{one["ph"]}" == "X").GroupBy(one => $"{one["pid"]} {one["tid"]}"))
        {
            (double From, double To)[] spans =
                [.. track.Select(one => ((double)one["ts"]!, (double)one["ts"]! + (double)one["dur"]!))];
            Assert.That(
                spans.Any(one => spans.Any(other => one.From < other.From && other.From < one.To && one.To < other.To)),
                Is.False);
        }
    }

    static async Routine TwoUsers(Sketch model)
    {
        Launch(Sketch.Use("a", model.Pens, 4));
        await Hold(1);
        Launch(Sketch.Use("b", model.Pens, 2.5));
    }

    static JsonNode[] EventsIn(Scratch scratch) =>
        [.. JsonNode.Parse(File.ReadAllText(scratch["records/trace.json"]))!["traceEvents"]!.AsArray()!];

    static string[] RowsOf(string keys)
    {
        using var scratch = new Scratch();
        Runs.Record(() => Sketch.Load(TwoUsers, keys), new(), scratch.Folder);
        return File.ReadAllLines(scratch["records/trace.csv"]);
    }
}
