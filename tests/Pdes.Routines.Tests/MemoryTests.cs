using Pdes.Contract;
using Pdes.Kernel;

namespace Pdes.Routines.Tests;

public sealed class MemoryTests
{
    [Test]
    [Category("Wide")]
    public void A_warm_run_allocates_nothing_and_its_memory_does_not_grow(
        [Values("contact-centre", "mm2", "ward", "fuel", "machines", "oven", "region")] string example)
    {
        const int Events = 1_000_000;
        string[] keys = example == "region" ? ["sites=4", "end=1e9"] : ["end=1e9"];
        using RankKernel kernel = Placement.CreateSoloKernel(new(Examples.Load(example, keys)));
        kernel.Start();
        kernel.Execute(kernel.End, Events);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(kernel.Execute(kernel.End, Events), Is.EqualTo(Events));

        // A histogram may still widen, and a batch begin. No object is as small as a byte.
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(Events));
        Assert.That(kernel.Memory.Bytes, Is.LessThan(50_000));
    }

    [Test]
    public void A_routine_in_line_takes_under_200_bytes()
    {
        using RankKernel kernel = Placement.CreateSoloKernel(new(Examples.Load("mm2", "desks=0", "gap=1")));
        kernel.Start();
        int customers = kernel.Execute(kernel.End, 100_000);
        Assert.That(kernel.Memory.Bytes / customers, Is.InRange(100, 200));
    }
}
