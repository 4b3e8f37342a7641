using Pdes.Kernel;

namespace Pdes.Core.Tests;

public sealed class CancellationTests
{
    [Test]
    public void Marks_behave_as_a_set_while_their_number_swells_and_shrinks()
    {
        var random = new Random(1);
        var cancellations = new Cancellations();
        var expected = new HashSet<int>();
        for (int step = 0; step < 200_000; step++)
        {
            int number = random.Next(3000);
            var envelope = new Envelope
            {
                Time = number % 3,
                Order = (ulong)(number / 3 % 10),
                Sequence = (uint)(number / 30),
            };
            bool marks = random.NextDouble() < (step / 25_000 % 2 == 0 ? 0.7 : 0.01);
            bool changed = marks ? cancellations.Mark(envelope) : cancellations.Unmark(envelope);
            Assert.That(changed, Is.EqualTo(marks ? expected.Add(number) : expected.Remove(number)));
        }

        Assert.That(cancellations.Count, Is.EqualTo(expected.Count));
    }
}
