namespace Pdes.Models.Tests.Operations;

/// <summary>A key that does nothing, or not what it seems to, gets a note. A semicolon stands for a new line.</summary>
public sealed class IdleKeyTests
{
    const string Sizes = "trace = { file = 'log.csv', column = 'time', service = 'size' }; service = 'length'";
    const string Hourly = "arrivals = { rates = [0.1, 0.2], every = '1h'";
    const string Shortest = "service = 1; jobs = 1; routing = 'shortest-line'";
    const string Other = "[[stations]]; name = 'b'; service = 1";
    const string Priorities = "classes = [{ name = 'hi' }, { name = 'lo', priority = 1 }]";

    [TestCase($"service = '1s'; {Hourly} }}", "no 'per'")]
    [TestCase($"{Sizes}; speed = 100", "service_unit = \"0.01s\"")]
    [TestCase("service = 1; arrivals = 2; delay = 5", "The 'delay' of station a is in no metric")]
    [TestCase("service = 1; arrivals = 2; preemptive = true", "'preemptive' does nothing")]
    [TestCase("service = 1; arrivals = 2; when_full = 'block'", "has no capacity")]
    [TestCase("service = 1; arrivals = 2; capacity = 2; when_full = 'displace'", "'when_full' does nothing")]
    [TestCase("service = 1; arrivals = 2; on_drop = 'a'", "'on_drop' does nothing")]
    [TestCase("service = 1; arrivals = 2; servers = 'unlimited'; patience = 1", "'patience' does nothing")]
    [TestCase($"{Shortest}; routes = {{ a = 0.4, b = 0.1 }}; {Other}", "only the sum of their chances")]
    public void The_note_names_the_key(string keys, string note) => Assert.That(NotesOn(keys), Has.Some.Contain(note));

    [TestCase($"service = '1s'; {Hourly}, per = '1min' }}", "'per'")]
    [TestCase(Sizes, "'speed'")]
    [TestCase("service = 1; arrivals = 4; delay = 5; routes = { a = 0.5 }", "'delay'")]
    [TestCase("service = 1; arrivals = 2; preemptive = true; discipline = 'lcfs'", "'preemptive'")]
    public void A_key_that_acts_gets_none(string keys, string key) => Assert.That(NotesOn(keys), Has.None.Contain(key));

    [Test]
    public void Priorities_give_preemption_and_displacing_something_to_do() =>
        Assert.That(
            NotesOn("service = 1; jobs = 1; preemptive = true; capacity = 2; when_full = 'displace'", Priorities),
            Has.None.Contain("does nothing"));

    [TestCase("", true)]
    [TestCase(", handover = true", false)]
    public void Overtime_after_a_handover_is_not_taken_for_overload(string keys, bool isOverloaded)
    {
        string station = $"service = 3; arrivals = 2; servers = {{ counts = 1, every = 1{keys} }}";
        Assert.That(NotesOn(station).Any(note => note.Contains("offered load")), Is.EqualTo(isOverloaded));
    }

    static IReadOnlyList<string> NotesOn(string keys, string above = "")
    {
        string scenario = $"model = 'queueing'; end = '2h'; {above}; [[stations]]; name = 'a'; {keys}";
        using var study = new Study(scenario.Replace(';', '\n'), ("log.csv", "time,size\n0,100\n2,300\n"));
        return study.Warnings();
    }
}
