"""The core's random streams."""

MASK = 2**64 - 1
POLICY = 1


def _scramble(bits):
    bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & MASK
    bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & MASK
    return bits ^ (bits >> 31)


def _rotate(bits, by):
    return ((bits << by) | (bits >> (64 - by))) & MASK


class Generator:
    def __init__(self, seed, replication=0, purpose=POLICY, part=0):
        state = [seed, replication, purpose, part]
        for step in range(12):
            offset = (step + 1) * 0x9E3779B97F4A7C15
            state[step % 4] = _scramble((state[step % 4] + state[(step + 3) % 4] + offset) & MASK)
        self.state = state

    def next(self):
        a, b, c, d = self.state
        result = (_rotate((a + d) & MASK, 23) + a) & MASK
        c, d = c ^ a, d ^ b
        self.state = [a ^ d, b ^ c, c ^ ((b << 17) & MASK), _rotate(d, 45)]
        return result

    def uniform(self):
        return ((self.next() >> 12) + 0.5) / 2**52
