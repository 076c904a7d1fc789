/** The sum of a service's samples whose name and labels match, or nothing if there are none. */
export async function metricOf(service, pattern) {
  const samples = (await service.get('/metrics')).split('\n').filter((line) => line[0] !== '#' && pattern.test(line));
  return samples.length === 0 ? undefined : samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}
