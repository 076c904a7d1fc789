import { Refusal } from '#basics';
import { answerJobs } from '#threads';

answerJobs((job) => {
  if (job === 'refuse') throw Refusal.at('policy', 'no-policy', 'There is none.');
  if (job === 'fail') throw new Error('A defect');
  while (job === 'spin');
  return `${job} done`;
});
