using System.Runtime.Loader;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Pdes.Hosting.Tests.Migrating;

namespace Pdes.Routines.Tests;

/// <summary>One model, compiled in several ways and with several edits, and run from its command line.</summary>
[NonParallelizable]
public sealed class BuildTests
{
    const string Source = """
        using System;
        using System.Collections.Generic;
        using Pdes.Routines;
        public sealed class Depot : RoutineModel
        {
            /*first*/
            readonly Pool docks = new("docks", 2);
            readonly Store<Crate> yard = new("yard");
            readonly List<Lane> lanes = [new(3), new(5)];
            protected override async Routine Start()
            {
                Launch(Porter());
                while (true)
                {
                    var odds = new List<double> { 0.5 };
                    bool isVan = Chance(odds[0]);
                    await Hold(Exponential(6));
                    Launch(Lorry(lanes[Pick(2)], isVan ? "van" : "truck"));
                }
            }
            async Routine Lorry(Lane lane, string kind)
            {
                using (await Take(docks)) await Hold(lane.Time + kind.Length);
                await yard.Put(new(Pick(9)));
            }
            async Routine Porter()
            {
                while (true) await Hold(Weigh(await yard.GetWhere(crate => crate.Size > 0)));
            }
            double Weigh(Crate crate) => crate.Size /*helper*/;
            record struct Crate(int Size /*crate*/);
            sealed record Lane(double Time);
        }
        """;

    static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    [Test]
    public void A_Debug_build_gives_the_same_answer_and_resumes()
    {
        using var scratch = new Scratch();
        Build debug = Compile(scratch, Source, OptimizationLevel.Debug);
        string expected = Compile(scratch, Source).Run("run", Build.Scenario(scratch, end: 2000)).Answer;
        debug.Run("run", Build.Scenario(scratch, end: 900), "--checkpoint", scratch["saved"]);
        Assert.That(debug.Run("resume", scratch["saved"], "--set", "end=2000").Answer, Is.EqualTo(expected));
    }

    [TestCase("lane.Time + kind.Length", "lane.Time * kind.Length", "the routine Depot.Lorry has changed")]
    [TestCase("await yard.Put(", "await Hold(0); await yard.Put(", "the routine Depot.Lorry has changed")]
    [TestCase("/*first*/", "async Routine Rest() => await Hold(1);", "the routine Depot.Rest is new")]
    [TestCase("crate.Size > 0", "crate.Size > 1", "the routine Depot.Porter has changed")]
    [TestCase("new(\"docks\", 2)", "new(\"docks\", 1)", "the part 'docks' has changed")]
    [TestCase("/*crate*/", ", bool IsHeavy = false", "the part 'yard' has changed")]
    [TestCase("/*first*/", "readonly Signal horn = new();", "the part 'horn' is new")]
    [TestCase("/*first*/", "readonly int[] gates = [1]; bool Any() => Array.Exists(gates, gate => gate > 0);", null)]
    [Category("Wide")]
    public void A_checkpoint_of_an_edited_routine_is_refused_by_name(string before, string after, string? refusal)
    {
        using var scratch = new Scratch();
        Build first = Compile(scratch, Source), edited = Edited(scratch, before, after);
        first.Run("run", Build.Scenario(scratch, end: 900), "--checkpoint", scratch["saved"]);
        Exit resumed = edited.Run("resume", scratch["saved"], "--set", "end=2000");
        if (refusal is null)
            Assert.That(resumed.Answer, Is.EqualTo(first.Run("run", Build.Scenario(scratch, end: 2000)).Answer));
        else
            Assert.That($"{resumed.Code} {resumed.Error}", Does.StartWith("2 ").And.Contain(refusal));
    }

    [TestCase("/*helper*/", "/ (Now > 500 ? 0 : 1)", @"DivideByZeroException.*in Depot\.Weigh at Depot\.cs:30\)")]
    [TestCase("lane.Time + kind.Length", "500 - Now", @"at least 0, but is -.*in Depot\.Lorry at Depot\.cs:23\)")]
    [TestCase("Launch(Porter());", "Launch(Porter()).Interrupt();", @"expect.*in Depot\.Porter at Depot\.cs:28\)")]
    public void An_exception_names_the_line(string before, string after, string pattern)
    {
        using var scratch = new Scratch();
        Exit exit = Edited(scratch, before, after).Run("run", Build.Scenario(scratch, end: 2000));
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((1, 1)), exit.Error);
        Assert.That(exit.Error, Does.Match(pattern));
    }

    static Build Edited(Scratch scratch, string before, string after) =>
        Compile(scratch, Source.Replace(before, after, StringComparison.Ordinal));

    static Build Compile(Scratch scratch, string source, OptimizationLevel level = OptimizationLevel.Release)
    {
        string name = $"Depot{Guid.NewGuid():N}", path = scratch[$"{name}.dll"];
        SyntaxTree tree = CSharpSyntaxTree.ParseText(source, path: "Depot.cs", encoding: Encoding.UTF8);
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: level);
        using (FileStream code = File.Create(path), symbols = File.Create(scratch[$"{name}.pdb"]))
        {
            EmitResult emitted = CSharpCompilation.Create(name, [tree], References, options)
                .Emit(code, symbols, options: new(debugInformationFormat: DebugInformationFormat.PortablePdb));
            Assert.That(emitted.Success, string.Join('\n', emitted.Diagnostics));
        }

        Type model = AssemblyLoadContext.Default.LoadFromAssemblyPath(path).GetType("Depot")!;
        return new(() => (Model)Activator.CreateInstance(model)!);
    }
}
