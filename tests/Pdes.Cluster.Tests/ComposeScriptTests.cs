namespace Pdes.Cluster.Tests;

/// <summary>Which Compose docker/compose.sh runs. Both tools are mocks, so no daemon is asked.</summary>
public sealed class ComposeScriptTests
{
    [TestCase(true, true, "", "docker compose exec|head|a b| in docker")]
    [TestCase(true, false, "", "docker compose exec|head|a b| in docker")]
    [TestCase(false, true, "", "docker-compose exec|head|a b| in docker")]
    [TestCase(true, true, "docker-compose", "docker-compose exec|head|a b| in docker")]
    public void It_runs_the_one_that_is_there(bool hasPlugin, bool hasProgram, string chosen, string expected) =>
        Assert.That(Compose(hasPlugin, hasProgram, chosen), Is.EqualTo(new Exit(0, expected + "\n", "")));

    [TestCase(false, "")]
    [TestCase(true, "docker-compose")]
    public void Without_it_there_is_one_message(bool hasPlugin, string chosen)
    {
        Exit exit = Compose(hasPlugin, hasProgram: false, chosen);
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("Docker Compose is needed"));
    }

    static Exit Compose(bool hasPlugin, bool hasProgram, string chosen)
    {
        const string Arguments = """$(printf '%s|' "$@") in ${PWD##*/}""";
        using var mocks = new Mocks();
        mocks.Add("docker", hasPlugin ? $"tool=$1; shift; echo \"docker $tool {Arguments}\"" : "echo no >&2; exit 1");
        mocks.Add("docker-compose", hasProgram ? $"echo \"docker-compose {Arguments}\"" : "exit 127");
        string script = Path.Combine(Repository.Root, "docker", "compose.sh");
        return Child.Run([script, "exec", "head", "a b"], mocks.OnPath, ("PDES_COMPOSE", chosen));
    }
}
