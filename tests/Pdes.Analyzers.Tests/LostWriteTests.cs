namespace Pdes.Analyzers.Tests;

public sealed class LostWriteTests
{
    [TestCase("Line<int> Queue { get; set; }", "Queue.Add(1, ref sim);", "property 'Queue'")]
    [TestCase("Line<int> Queue => line;", "Queue.Clear();", "property 'Queue'")]
    [TestCase("Port Out => port;", "Out.Push(ref sim);", "property 'Out'")]
    [TestCase("Port Out => port;", "Out.Queue.Clear();", "property 'Out'")]
    [TestCase("RandomStream Dice => stream;", "Dice.Next(6);", "look ahead")]
    [TestCase("Timer<int> Alarm { get; set; }", "Alarm.Set(1, 1, ref sim);", "property 'Alarm'")]
    [TestCase("Resource<int, int> Crew { get; set; }", "Crew.Request(1, 1, ref sim);", "property 'Crew'")]
    [TestCase("Line<int> Lane(int i) => lanes[i];", "Lane(1).Clear();", "'Lane' returns a copy")]
    [TestCase("static void Empty(Line<int> given) => given.Clear();", "Empty(line);", "'given' by value")]
    [TestCase("static void Empty<T>(Line<T> x) where T : unmanaged => x.Clear();", "Empty(line);", "by value")]
    [TestCase("", "void Empty(Port given) => given.Queue.Clear(); Empty(port);", "'given' by value")]
    [TestCase("static int Roll(RandomStream dice) => dice.Next(6);", "Roll(sim.Random);", "'dice' by value")]
    [TestCase("static void Empty(in Line<int> given) => given.Clear();", "", "Pass 'given' by 'ref'")]
    [TestCase("readonly void Empty() => line.Clear();", "", "Remove 'readonly' from 'Empty'")]
    [TestCase("readonly int Roll => stream.Next(6);", "", "Remove 'readonly' from 'Roll'")]
    [TestCase("", "foreach (var lane in lanes) lane.Clear();", "foreach (ref var")]
    [TestCase("", "var copy = line; copy.Add(1, ref sim);", "'ref' local")]
    [TestCase("", "var copy = lanes[1]; copy.Clear(); sim.Digest(copy.Count);", "'ref' local")]
    [TestCase("", "var copy = port; copy.Push(ref sim); copy.Sent++;", "'ref' local")]
    [TestCase("", "var copy = line; other = copy; copy.Clear();", "'ref' local")]
    [TestCase("static void Empty(ref Line<int> x) => x.Clear();", "var copy = line; Empty(ref copy);", "'ref' local")]
    [TestCase("static int Size(Line<int> x) => x.Count;", "var copy = line; copy.Clear(); Size(copy);", "'ref' local")]
    [TestCase("", "var copy = port; copy.Push(ref sim); copy.IsEmpty();", "'ref' local")]
    [TestCase("", "var dice = sim.Random; dice.Next(6);", "the same numbers")]
    [TestCase("", "ref readonly var view = ref line; view.Clear();", "ref readonly")]
    [TestCase("", "lines.At(0, ref sim).Add(1, ref sim);", "put it back")]
    [TestCase("", "map.At(0, ref sim).Value.Clear();", "put it back")]
    [TestCase("", "var item = map.Get(1, ref sim); item.Clear();", "with Set")]
    [TestCase("", "var item = map.Find(1, ref sim) ?? default; item.Clear();", "with Set")]
    [TestCase("", "var (key, item) = map.At(0, ref sim); item.Clear();", "with Set")]
    [TestCase("", "if (map.Find(1, ref sim) is { } item) item.Clear();", "with Set")]
    [TestCase("", "map.Find(1, ref sim)?.Clear();", "write it back")]
    [TestCase("", "(message > 0 ? line : other).Clear();", "Choose by 'ref'")]
    public void A_change_to_a_copy_is_shown_with_the_remedy(string members, string body, string remedy) =>
        Snippet.AssertOne(Snippet.InLp(members, body), "PDES001", remedy);

    [TestCase("readonly Four<Line<int>> frozen;", "frozen[1].Add(1, ref sim);")]
    [TestCase("readonly Port frozen;", "frozen.Push(ref sim);")]
    [TestCase("readonly RandomStream frozen;", "frozen.Next(6);")]
    public void A_readonly_field_is_shown_where_it_is_declared_and_where_it_is_changed(string members, string body) =>
        Assert.That(Snippet.InLp(members, body).Select(text => text[..7]), Is.EquivalentTo(["PDES001", "PDES004"]));

    [TestCase("", "line.Add(1, ref sim); lanes[1].Clear(); port.Push(ref sim); sim.Random.Next(6); stream.Next(6);")]
    [TestCase("", "ref var lane = ref lanes[1]; lane.Clear(); foreach (ref var each in lanes) each.Clear();")]
    [TestCase("", "(message > 0 ? ref line : ref other).Clear();")]
    [TestCase("", "Span<Line<int>> all = lanes; all[0].Clear();")]
    [TestCase("[System.Diagnostics.CodeAnalysis.UnscopedRef] ref Line<int> Queue => ref line;", "Queue.Clear();")]
    [TestCase("Port Out => port;", "Out.IsEmpty(); Out.Queue.Set(0, 1, ref sim);")]
    [TestCase("", "var copy = line; copy.Clear(); line = copy;")]
    [TestCase("", "var copy = port; copy.Push(ref sim); port.Queue = copy.Queue;")]
    [TestCase("", "var item = lines.At(0, ref sim); item.Clear(); lines.Set(0, item, ref sim);")]
    [TestCase("void Keep(Line<int> x) => line = x;", "var copy = line; copy.Clear(); Keep(copy);")]
    [TestCase("void Keep(ref Line<int> x) { x.Clear(); line = x; }", "var copy = line; Keep(ref copy);")]
    [TestCase("static Line<int> Emptied(Line<int> x) { x.Clear(); return x; }", "line = Emptied(line);")]
    [TestCase("static void Put<T>(T x, out T y) => y = x;", "var copy = line; copy.Clear(); Put(copy, out line);")]
    [TestCase("", "var coming = sim.Random; coming.Next(6); sim.Random.Next(6);")]
    [TestCase("", "var old = line; line = default; old.TakeFirst(ref sim);")]
    [TestCase("", "(var old, line) = (line, default); old.TakeFirst(ref sim);")]
    [TestCase("", "var item = map.Get(1, ref sim); map.Remove(1, ref sim); item.TakeFirst(ref sim);")]
    [TestCase("Line<Line<int>> all;", "var item = all.TakeFirst(ref sim); item.TakeFirst(ref sim);")]
    [TestCase("Line<int> Take() { var old = line; line = default; return old; }", "Take().TakeFirst(ref sim);")]
    [TestCase("", "Line<int> scratch = default; scratch.Add(1, ref sim);")]
    [TestCase("", "var coming = stream; coming.Next(6);")]
    [TestCase("", "sim.Random.Split().Next(6); new RandomStream(1, 2).Next(6);")]
    [TestCase("static RandomStream Fixed => new(1, 2);", "Fixed.Next(6);")]
    [TestCase("static int Roll(RandomStream dice) => dice.Next(6);", "Roll(stream.Split()); var c = stream; Roll(c);")]
    [TestCase("void Drain(int n) { if (n > 0) Drain(n - 1); line.Clear(); }", "Drain(3);")]
    public void A_change_that_is_kept_or_meant_is_let_be(string members, string body) =>
        Assert.That(Snippet.InLp(members, body), Is.Empty);

    [Test]
    public void A_constructor_may_change_its_readonly_fields_and_a_captured_parameter_is_a_field() =>
        Assert.That(
            Snippet.Warnings("""
                class Maker { readonly RandomStream dice; Maker() { dice.Next(6); } }
                struct Roller(RandomStream dice) { public int Roll() => dice.Next(6); }
                """),
            Is.Empty);
}
