namespace Pdes.Analyzers.Tests;

public sealed class HandlerEffectTests
{
    [TestCase("Globals.Seen++;", "PDES006", "'Globals.Seen'")]
    [TestCase("Globals.Table[0] = 1;", "PDES006", "'Globals.Table[0]'")]
    [TestCase("model.Total += 1;", "PDES006", "'model.Total'")]
    [TestCase("(sim.Model<Shop>().Total, _) = (1, 2);", "PDES006", "Total")]
    [TestCase("int[] sizes = model.Sizes; sizes[0] = 1;", "PDES006", "'sizes[0]'")]
    [TestCase("ref int size = ref model.Sizes[0]; size++;", "PDES006", "'size'")]
    [TestCase("model.NextId();", "PDES006", "'Total'")]
    [TestCase("if (model.Total == 0) model.Total = sim.Self;", "PDES006", "'model.Total'")]
    [TestCase("model.Log.Add(1);", "PDES006", "'model.Log'")]
    [TestCase("model.Log[0] = 1;", "PDES006", "'model.Log[0]'")]
    [TestCase("model.Counter.Raise();", "PDES006", "'model.Counter'")]
    [TestCase("model.Stream.Next(6);", "PDES006", "'model.Stream'")]
    [TestCase("Array.Clear(model.Sizes);", "PDES006", "'model.Sizes'")]
    [TestCase("System.Threading.Interlocked.Increment(ref model.Total);", "PDES006", "'model.Total'")]
    [TestCase("_ = DateTime.Now;", "PDES007", "sim.Now")]
    [TestCase("_ = Environment.TickCount64;", "PDES007", "sim.Now")]
    [TestCase("System.Diagnostics.Stopwatch.GetTimestamp();", "PDES007", "sim.Now")]
    [TestCase("Random.Shared.Next();", "PDES007", "sim.Random")]
    [TestCase("new Random().Next();", "PDES007", "sim.Random")]
    [TestCase("Guid.NewGuid();", "PDES007", "counter")]
    [TestCase("HashCode.Combine(1, 2);", "PDES007", "HashCode.Combine")]
    [TestCase("\"a\".GetHashCode();", "PDES007", "String.GetHashCode")]
    [TestCase("Console.WriteLine(1);", "PDES008", "sim.Print")]
    [TestCase("Console.Error.WriteLine(1);", "PDES008", "sim.Print")]
    [TestCase("File.AppendAllText(\"a\", \"b\");", "PDES008", "File.AppendAllText")]
    [TestCase("model.Writer.WriteLine(1);", "PDES008", "TextWriter.WriteLine")]
    public void What_reaches_outside_the_lp_is_shown(string body, string id, string text) =>
        Snippet.AssertOne(Snippet.InLp("", body), id, text);

    [Test]
    public void Only_methods_that_a_handler_reaches_are_held_to_the_rules() =>
        Snippet.AssertOne(
            Snippet.InLp(
                """
                static long First<T>() => Second + First<T>();
                static long Second => Environment.TickCount;
                static void Unreached() => Console.WriteLine(DateTime.Now);
                """,
                "First<int>();"),
            "PDES007",
            "TickCount");

    [TestCase("int total = model.Total; total++; int size = model.Sizes[0]; size++; model.Counter.Read();")]
    [TestCase("int[] own = new int[4]; own[0] = model.Sizes[0]; int[] fresh = model.Fresh; fresh[0] = 1;")]
    [TestCase("var list = new List<int> { 1 }; list.Add(2); new Counter().Raise(); model.Log.Contains(1);")]
    [TestCase("int[] sizes = model.Sizes; sizes = new int[4]; sizes[0] = 1;")]
    [TestCase("var seeded = new Random(sim.Self); seeded.Next(); _ = nameof(DateTime.Now);")]
    [TestCase("var text = new StringWriter(); text.Write(1); sim.Print(text.ToString());")]
    [TestCase("sim.Digest(model.Table[0]);")]
    [TestCase("var copy = model.Stream; copy.Next(6);")]
    public void What_stays_within_the_event_is_let_be(string body) => Assert.That(Snippet.InLp("", body), Is.Empty);
}
