using System.Text.Json.Nodes;
using Pdes.Hosting.Input;
using Pdes.Hosting.Studies.Contrast;
using Pdes.Testing.Coverage;

namespace Pdes.Hosting.Tests.Studying;

public sealed class ContrastTests
{
    const int Seeds = 200;

    [TestCase("M/M/3 to M/M/4", 0.08)]
    [TestCase("M/M/1, 0.7 to 0.71", 0.08)]
    [TestCase("a port, 0.8 to 0.64", 0.08)]
    [TestCase("equal: FCFS to LCFS", 0.07)]
    public void A_difference_is_right_in_most_seeds(string pair, double mostWrong)
    {
        Outcome outcome = Method.Medium.Try(Contrasts.All.Single(subject => subject.Name == pair), Seeds)!;
        Assert.That(outcome.Flagged, Is.LessThan(0.15));
        Assert.That(outcome.Wrong, Is.AtMost(mostWrong));
    }

    [Test]
    public void One_design_on_other_random_numbers_is_seldom_called_different()
    {
        string toml = Erlang.Line(2e4, 1.6);
        int different = InProcess.Conduct(study => Enumerable.Range(1, Seeds).Count(seed =>
        {
            var design = new ScenarioRequest("line", [$"seed={seed}"]) { Text = (toml, Folder: "") };
            var question = new ContrastQuestion(design, design, [$"seed={-seed}"], new(new()));
            return new Contraster(question, study).Run().Differences["a.mean_wait"].IsShown;
        }));
        Assert.That(different, Is.AtMost(0.07 * Seeds));
    }

    [Test]
    public void It_says_which_is_better_and_the_same_on_any_number_of_ranks()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", "title = 'One more clerk'\n" + Erlang.Line(1e5, 1.6));
        string[] command = ["contrast", scenario, "--with", "stations.a.servers=4", "--json", "--threads"];
        JsonNode alone = Programs.Alone([.. command, "1", "--out", scratch["out"]]).Json;
        Assert.That($"{alone["verdict"]}", Does.StartWith("The second design is better: a.mean_response falls"));
        Assert.That($"{Programs.Alone([.. command, "3"]).Json["differences"]}", Is.EqualTo($"{alone["differences"]}"));

        double WaitOf(int design) => (double)alone["results"]![design]!["metrics"]!["a.mean_wait"]!["value"]!;
        Assert.That((double)alone["differences"]!["a.mean_wait"]!["value"]!, Is.EqualTo(WaitOf(1) - WaitOf(0)));
        Assert.That(Programs.Alone("report", scratch["out"]).Code, Is.Zero);
        Assert.That(
            File.ReadAllText(scratch["out/report.html"]),
            Does.Contain("<h1>One more clerk").And.Contain("better"));
    }

    [TestCase("stations.a.capacity=4", "a.loss_probability rises from 0%")]
    [TestCase("stations.a.patience=0.01", "only the second has a.renege_probability")]
    public void Turning_work_away_is_not_called_better(string change, string price)
    {
        using var scratch = new Scratch();
        Exit exit =
            Programs.Alone("contrast", scratch.Write("s.toml", Erlang.Line(2e4, 2.5)), "--with", change, "--json");
        Assert.That($"{exit.Json["verdict"]}", Does.StartWith("Neither design is better in all").And.Contain(price));
    }

    [TestCase("end=1e7", "time_reached", 1e7)]
    [TestCase("end=2000 --repeat 4096", "repeats", 4096)]
    public void A_precision_ends_it_early(string options, string field, double most)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", Erlang.Line(1e5, 1.6));
        string[] flags = $"--with stations.a.servers=4 --precision 0.1 --json --set {options}".Split(' ');
        JsonNode contrast = Programs.Alone(["contrast", scenario, .. flags]).Json;
        JsonNode change = contrast["differences"]!["a.mean_response"]!;
        Assert.That((double)change["low"]!, Is.EqualTo((double)change["value"]!).Within(10).Percent);
        Assert.That((double)contrast["results"]![0]![field]!, Is.LessThan(most / 2));
    }
}
