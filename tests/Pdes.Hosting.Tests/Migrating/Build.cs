namespace Pdes.Hosting.Tests.Migrating;

/// <summary>One build of a model named "m", whose command line runs in this process.</summary>
sealed class Build(Func<ScenarioKeys, Model> create)
{
    public Build(Func<Model> create) : this(_ => create())
    {
    }

    public static string Scenario(Scratch scratch, int end = 100, int seed = 1) =>
        scratch.Write("m.toml", $"model = 'm'\ntick = 1\nend = {end}\nseed = {seed}");

    public Exit Run(params string[] arguments)
    {
        (TextWriter output, TextWriter error) = (Console.Out, Console.Error);
        using StringWriter printed = new(), logged = new();
        Console.SetOut(printed);
        Console.SetError(logged);
        try
        {
            Simulator simulator = new Simulator().AddModels(Runs.Models).AddModel("m", create);
            Task<int> run = Task.Run(() => simulator.Run([.. arguments, "--json"]));
            int code = run.WaitAsync(TimeSpan.FromMinutes(1)).GetAwaiter().GetResult();
            return new(code, printed.ToString(), logged.ToString());
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(error);
        }
    }
}
