namespace Pdes.Analyzers.Tests;

public sealed class StateFieldTests
{
    [TestCase("List<int> items;", "PDES002", "'Lp.items' is a reference")]
    [TestCase("string Name { get; set; }", "PDES002", "'Lp.Name' is a reference")]
    [TestCase("record struct Inner(int[] Items); Inner inner;", "PDES002", "'Inner.Items' is a reference")]
    [TestCase("(int Id, string Name) pair;", "PDES002", "is a reference")]
    [TestCase("static int seen;", "PDES003", "'Lp.seen' is static")]
    [TestCase("Line<int> Queue { get; }", "PDES004", "'Lp.Queue' is readonly")]
    [TestCase("readonly Four<Port> ports;", "PDES004", "'Lp.ports' is readonly")]
    public void What_the_start_would_refuse_is_shown(string members, string id, string text) =>
        Snippet.AssertOne(Snippet.InLp(members, ""), id, text);

    [TestCase("const int Most = 3; static readonly int[] Table = [1]; readonly Four<int> sizes;")]
    [TestCase("long? due; TimeSpan span; (int, long) pair; Tally tally; Resource<int, int> crew;")]
    [TestCase("readonly record struct Pair(Port Port); Pair pair;")]
    public void Plain_values_are_let_be(string members) => Assert.That(Snippet.InLp(members, ""), Is.Empty);

    [Test]
    public void A_constructors_parameter_is_state_only_if_it_is_kept() =>
        Snippet.AssertOne(
            Snippet.Warnings("""
                struct Lp(Shop shop, int[] sizes) : IProcess<int>
                {
                    int first = sizes[0];
                    public void Handle(in int message, ref Context<int> sim) => sim.Digest(shop.Total);
                }
                """),
            "PDES002",
            "'Lp.shop'");

    [Test]
    public void A_handle_in_a_message_is_shown() =>
        Snippet.AssertOne(
            Snippet.Warnings("struct Lp : IProcess<Port> { public void Handle(in Port m, ref Context<Port> sim) { } }"),
            "PDES005",
            "'Port.Queue' cannot travel");
}
