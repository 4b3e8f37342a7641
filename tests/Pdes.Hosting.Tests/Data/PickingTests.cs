namespace Pdes.Hosting.Tests.Data;

/// <summary>The keys that pick rows, and that make a length of two times.</summary>
public sealed class PickingTests
{
    const string Calls = """
        when,queue,line,talk,ended
        2024-03-01 08:00:00,Sales,1,10,08:00:10
        2024-03-01 09:00:00,support,2,20,09:00:20
        2024-03-01 23:59:50,Support,2.0,30,00:00:20
        2024-03-02 08:30:00,Billing,3,broken,
        Total,,,60,
        """;

    [TestCase("queue = 'SUPPORT'", new[] { 20.0, 30 })]
    [TestCase("queue = ['Sales', 'Support'], line = 2", new[] { 20.0, 30 })]
    [TestCase("line = { below = 2 }", new[] { 10.0 })]
    [TestCase("when = { above = '08:45', below = '12:00' }", new[] { 20.0 })]
    [TestCase("when = { above = '2024-03-01 08:00', below = '2024-03-02' }", new[] { 20.0, 30 })]
    public void Where_keeps_the_rows_that_meet_all_conditions(string where, double[] talks)
    {
        Read read = Read.Sample(Calls, $"column = 'talk', where = {{ {where} }}");
        Assert.That(read.Values, Is.EqualTo(talks));
        Assert.That(read.Summary.SkippedCount, Is.EqualTo(5 - talks.Length));
    }

    [TestCase("queu = 'Sales'", "has no column 'queu', which 'where' names")]
    [TestCase("queue = 'Sale'", "5 left out by where")]
    [TestCase("queue = { above = 1 }", ":2: 'Sales' is not a number or a time")]
    [TestCase("line = { above = '08:00' }", "of another kind than its bound")]
    [TestCase("line = {}", "needs 'above' or 'below'")]
    public void A_condition_that_cannot_be_meant_is_refused(string where, string message) =>
        ModelData.AssertRefused(() => Read.Sample(Calls, $"column = 'talk', where = {{ {where} }}"), message);

    [Test]
    public void A_bound_of_digits_is_a_number_beside_a_clock_of_digits() => Assert.That(
        Read.Sample("t,talk\n730,75\n830,75\n900,20", "column = 'talk', clock = 'hhmm', "
            + "where = { t = { above = 800 }, talk = { above = 30 } }").Values,
        Is.EqualTo(new[] { 75 }));

    [Test]
    public void A_listed_value_that_no_row_has_gets_a_note() => Assert.That(
        Read.Sample(Calls, "column = 'talk', where = { queue = ['Sales', 'Suport'] }").Summary.Notes,
        Has.One.Contains("'Suport'"));

    [Test]
    public void A_value_that_is_nearly_a_listed_one_gets_a_note() => Assert.That(
        Read.Sample("queue,talk\nSales,1\nsales.,2", "column = 'talk', where = { queue = 'Sales' }").Summary.Notes,
        Has.One.Contains("Rows with 'sales.'"));

    [Test]
    public void An_end_gives_a_length_even_over_midnight()
    {
        Read read = Read.Sample(Calls, "column = 'when', service_end = 'ended'");
        Assert.That(read.Values, Is.EqualTo(new[] { 10, 20, 30 }));
        ModelData.AssertRefused(
            () => Read.Sample("a,b\n5,9\n7,6", "column = 'a', service_end = 'b'"), "before the start");
    }

    [TestCase("talk_ms", "", 1)]
    [TestCase("Talk (min)", "unit = 's'", 1)]
    [TestCase("Talk (min)", "unit = 'min'", 0)]
    [TestCase("talkSeconds", "", 0)]
    [TestCase("time of day", "", 0)]
    public void A_unit_in_the_header_that_is_not_applied_gets_a_note(string header, string keys, int notes) =>
        Assert.That(
            Read.Sample($"id,{header}\n1,5\n2,7", $"column = 2{(keys is "" ? "" : ",")} {keys}").Summary.Notes,
            Has.Count.EqualTo(notes));

    [Test]
    public void A_graph_that_says_it_is_bipartite_has_ids_for_each_side()
    {
        const string Edges = "% bip unweighted\n1 1\n1 2\n2 1\n2 3\n";
        ModelData.AssertRefused(() => ModelData.Read(Edges, "", keys => keys.Graph("data")), "bipartite = true");
        Assert.That(
            ModelData.Read(Edges, "bipartite = true", keys => keys.Graph("data")).Value.NodeCount,
            Is.EqualTo(5));
    }
}
