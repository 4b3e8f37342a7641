using System.IO.Compression;
using System.Reflection.PortableExecutable;

namespace Pdes.Cluster.Tests;

/// <summary>What is built after run-cluster.sh has published the program for this machine's processor.</summary>
[Category("Slow")]
public sealed class PackageTests
{
    static readonly TimeSpan BuildTime = TimeSpan.FromMinutes(5);

    [OneTimeSetUp]
    public void PublishForThisMachine() => Assert.That(Programs.Product, Does.Exist);

    [Test]
    public void No_assembly_in_a_package_is_marked_for_one_processor()
    {
        using var scratch = new Scratch();
        Deploy("pack.sh", scratch["packages"]);
        foreach (string package in Directory.GetFiles(scratch["packages"]))
            ZipFile.ExtractToDirectory(package, scratch[Path.GetFileName(package)]);

        // An assembly for any processor has this mark.
        Assert.That(MachinesIn(scratch.Folder), Is.Not.Empty.And.All.EqualTo(Machine.I386));
    }

    [Test]
    public void The_program_can_be_published_for_ARM64()
    {
        using var scratch = new Scratch();
        Deploy("publish.sh", "linux-arm64", scratch.Folder);

        // Precompiled code has the processor's number mixed with the system's.
        const Machine LinuxArm64 = Machine.Arm64 ^ (Machine)0x7B79;
        Assert.That(MachinesIn(scratch.Folder), Is.Not.Empty.And.All.EqualTo(LinuxArm64));
    }

    static void Deploy(string script, params string[] arguments)
    {
        // The lint step has run the analysers on this very code.
        string[] command = [Path.Combine(Repository.Root, "deploy", script), .. arguments];
        using var child = new Child(command, ("RunAnalyzers", "false"));
        Exit exit = child.Wait(BuildTime);
        Assert.That(exit.Code, Is.Zero, exit.Error);
    }

    static Machine[] MachinesIn(string folder) =>
        Array.ConvertAll(Directory.GetFiles(folder, "Pdes.*.dll", SearchOption.AllDirectories), MachineOf);

    static Machine MachineOf(string assembly)
    {
        using var reader = new PEReader(File.OpenRead(assembly));
        return reader.PEHeaders.CoffHeader.Machine;
    }
}
