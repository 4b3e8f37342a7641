namespace Pdes.Hosting.Tests.Data;

/// <summary>A refusal of data names its one true cause, and a remedy that would help.</summary>
public sealed class TrueCauseTests
{
    const string Table = """
        day,hour,calls,staff,note
        2024-03-01,08:00,5,1,quiet
        2024-03-02,09:00,7,x,busy
        2024-03-03,10:00,6,2,busy
        """;

    const string Station = "service = 1\n";

    [TestCase(Station + "arrivals = { every = 1, rates = { file = 't.csv', column = 'day' } }", "whole column")]
    [TestCase(Station + "arrivals = { every = 1, rates = { file = 't.csv', column = 'hour' } }", "whole column")]
    [TestCase(Station + "arrivals = { every = 1, rates = { file = 't.csv', column = 'note' } }", "whole column")]
    [TestCase(Station + "servers = { every = 1, counts = { file = 't.csv', column = 'staff' } }", "t.csv:3: 'x'")]
    [TestCase("service = { dist = 'empirical', file = 't.csv', column = 'note' }", "whole column")]
    [TestCase("trace = { file = 't.csv', column = [1, 2], service = 'note' }", "whole column")]
    [Category("Wide")]
    public void Leaving_out_a_line_is_not_advised_where_it_would_not_help(string keys, string cause) =>
        Assert.That(ErrorsOf(keys), Has.One.Items.And.One.Contain(cause).And.None.Contain("skip_lines"));

    [Test]
    public void It_is_advised_for_one_bad_sample() =>
        Assert.That(
            ErrorsOf("service = { dist = 'empirical', file = 't.csv', column = 'staff' }"),
            Has.One.Contain("skip_lines = [3]"));

    [TestCase(Station + "trace = { file = 'none.csv' }")]
    [TestCase("trace = { file = 'none.csv', service = 'talk' }")]
    [TestCase("trace = { file = 'none.csv', service = 'talk' }\n[[stations]]\nname = 'b'\nservice = 'length'")]
    [TestCase(Station + "trace = { file = 'none.csv', class = 'kind' }\nclasses.gold.patience = 1")]
    public void A_refused_log_brings_no_errors_about_what_it_would_have_given(string keys) =>
        Assert.That(ErrorsOf(keys, end: ""), Has.One.Items.And.One.Contain("there is no file"));

    [TestCase("servers = { until = [1, 2], counts = { file = 'none.csv' } }", "there is no file")]
    [TestCase("arrivals = { until = [1, 2], rates = [1, -1] }", "must hold only numbers")]
    [TestCase("overtime = false", "belongs inside")]
    public void A_refused_schedule_brings_no_error_about_its_ends(string keys, string cause) =>
        Assert.That(ErrorsOf(Station + keys), Has.One.Items.And.One.Contain(cause));

    [Test]
    public void A_replay_that_needs_an_end_says_why() =>
        Assert.That(
            ErrorsOf(Station + "servers = 0\ntrace = { file = 't.csv', column = [1, 2] }", end: ""),
            Has.One.Items.And.One.Contain("all can leave"));

    static string[] ErrorsOf(string keys, string end = "end = 10")
    {
        using var scratch = new Scratch();
        scratch.Write("t.csv", Table);
        string scenario = scratch.Write("s.toml", $"model = 'queueing'\n{end}\n[[stations]]\nname = 'a'\n{keys}");
        Exit exit = Programs.Alone("run", scenario);
        Assert.That(exit.Code, Is.EqualTo(2));
        return [.. exit.ErrorLines];
    }
}
