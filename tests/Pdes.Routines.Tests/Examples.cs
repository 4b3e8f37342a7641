namespace Pdes.Routines.Tests;

/// <summary>The models of examples/routines.</summary>
static class Examples
{
    static readonly ModelCatalog Models = new()
    {
        ["mm2"] = keys => new Desks(keys),
        ["ward"] = keys => new Ward(keys),
        ["fuel"] = keys => new FuelStation(keys),
        ["machines"] = keys => new MachineShop(keys),
        ["contact-centre"] = keys => new ContactCentre(keys),
        ["oven"] = keys => new Oven(keys),
        ["region"] = keys => new Region(keys),
    };

    public static string TextOf(string name) =>
        File.ReadAllText(Path.Combine(Repository.Root, "examples", "routines", $"{name}.toml"));

    public static Model Load(string name, params string[] keys) => Runs.Load(TextOf(name), Models, keys).Model;

    public static RunResult Run(string name, params string[] keys) => Runs.Run(() => Load(name, keys), new());
}
