import tenon from 'tenon-di/vite';

export default { plugins: [tenon()] };
